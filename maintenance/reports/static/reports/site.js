// Closes the header's menus, keeps a term's explanation on the screen, unfolds a report, sends a kept entry again, and
// shows a refit once it has finished.
(() => {
  "use strict";
  const MARGIN = 8;

  function closeMenus(except) {
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      if (!menu.contains(except)) menu.open = false;
    }
  }

  function placeNote(term) {
    const note = term.querySelector(".term-note");
    const anchor = term.getBoundingClientRect();
    const furthest = document.documentElement.clientWidth - note.offsetWidth - MARGIN;
    const fitsBelow = anchor.bottom + note.offsetHeight < window.innerHeight;
    note.style.left = `${Math.max(MARGIN, Math.min(anchor.left, furthest))}px`;
    note.style.right = "auto";
    note.style.top = `${fitsBelow ? anchor.bottom : anchor.top - note.offsetHeight}px`;
  }

  document.addEventListener("click", (event) => closeMenus(event.target));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    closeMenus(null);
    if (event.target.matches(".term")) event.target.blur();
  });
  for (const type of ["mouseover", "focusin", "scroll"]) {
    document.addEventListener(type, () => document.querySelectorAll(".term:hover, .term:focus").forEach(placeNote), true);
  }

  document.querySelector("[data-print]")?.addEventListener("click", () => window.print());
  document.querySelector("[data-unfold]")?.addEventListener("change", (event) => {
    for (const details of document.querySelectorAll("main details:not(.figure details)")) details.open = event.target.checked;
  });

  const kept = document.querySelector("[data-send-again-after]");
  if (kept) {
    // Taken from the prototype, because a field of the form may be called "submit".
    const timer = setTimeout(() => HTMLFormElement.prototype.submit.call(kept), kept.dataset.sendAgainAfter * 1000);
    kept.addEventListener("submit", () => clearTimeout(timer));
  }

  // A reload would lose what is being typed, so typing ends the wait.
  const statusUrl = document.querySelector("[data-refit-status]")?.dataset.refitStatus;
  let waiting = Boolean(statusUrl);
  document.addEventListener("input", () => (waiting = false));

  async function reloadWhenRefitted(pauseMs) {
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
    const status = await fetch(statusUrl).then((response) => response.json()).catch(() => null);
    if (!waiting || !status) return;
    if (status.pending) reloadWhenRefitted(pauseMs * 1.2);
    else location.reload();
  }
  if (waiting) reloadWhenRefitted(1500);
})();

// A number or a date in the digits of the page's language. Never for a code.
window.localDigits = (value) =>
  document.documentElement.lang === "fa"
    ? String(value).replace(/[\d.,%]/g, (sign) => "۰۱۲۳۴۵۶۷۸۹٫٬٪"["0123456789.,%".indexOf(sign)])
    : String(value);
