// Refuses a file that is too large before it is sent, offers to import only what was checked, and moves the bar.
(() => {
  "use strict";
  const POLL_MS = 500;

  const files = document.querySelector("[data-most-bytes]");
  files?.addEventListener("change", () => {
    const bytes = [...files.files].reduce((sum, file) => sum + file.size, 0);
    files.setCustomValidity(bytes > Number(files.dataset.mostBytes) ? files.dataset.tooLarge : "");
    files.reportValidity();
  });

  const review = document.querySelector("[data-review]");
  review?.addEventListener("input", () => {
    review.querySelector("[data-commit]")?.setAttribute("hidden", "");
    review.querySelector("[value=check]").classList.add("primary");
  });

  for (const form of document.querySelectorAll("form[data-once]")) {
    form.addEventListener("submit", (event) => {
      if (form.hasAttribute("aria-busy")) event.preventDefault();
      form.setAttribute("aria-busy", "true");
    });
    window.addEventListener("pageshow", () => form.removeAttribute("aria-busy"));
  }

  const watched = document.querySelector("[data-upload-status]");

  async function poll() {
    const response = await fetch(watched.dataset.uploadStatus).catch(() => null);
    const status = await response?.json().catch(() => null);
    // A redirect leads to the login page.
    if (response?.redirected || status?.busy === false) return location.replace(location.pathname);
    watched.querySelector("[data-no-answer]").hidden = Boolean(status);
    watched.querySelector("[data-no-worker]").hidden = status?.worker !== false;
    if (status?.total) Object.assign(watched.querySelector("progress"), { max: status.total, value: status.done });
    setTimeout(poll, POLL_MS);
  }
  if (watched) setTimeout(poll, POLL_MS);
})();
