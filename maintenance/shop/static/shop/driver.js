// The driver's page: reads the label's secret from the address, and shrinks a photo before it crosses a slow link.
(() => {
  "use strict";
  const SIDE = 1280;
  const MOST_PIXELS = 210e6;
  const { form, draft } = entries;
  const [refused, preview, noPhoto, fullForm] = ["refused", "preview", "no-photo", "full-form"].map((id) => document.getElementById(id));
  let secret, machine;
  let shrinking = Promise.resolve();

  async function shrunk(file) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
    try {
      await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject }));
      if (image.width * image.height > MOST_PIXELS) return null;
      const scale = Math.min(1, SIDE / Math.max(image.width, image.height));
      const [width, height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
      const pen = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
      pen.fillStyle = "white";
      pen.fillRect(0, 0, width, height);
      pen.drawImage(image, 0, 0, width, height);
      return pen.canvas.toDataURL("image/jpeg", 0.8);
    } catch {
      return null;
    } finally {
      URL.revokeObjectURL(image.src);
    }
  }

  function showPhoto() {
    preview.hidden = !draft.photo;
    if (draft.photo) preview.src = draft.photo;
  }

  // With no signal the label cannot be checked, so the form is shown until the server says otherwise.
  async function checkLabel(scanned) {
    const answer = await outbox.ask(form.dataset.label, { method: "POST", body: new URLSearchParams({ secret }) });
    if (scanned !== secret) return;
    if (answer?.reason) {
      Object.assign(refused, { textContent: answer.reason, hidden: false });
      form.hidden = true;
    } else if (answer?.machine) {
      outbox.setClock(answer.now);
      document.getElementById("machine").textContent = machine = answer.machine;
      form.querySelector("[data-odometer]").hidden = !answer.odometer;
      if (answer.form) Object.assign(fullForm, { href: answer.form, hidden: false });
      outbox.keepPage(location.pathname);
    }
  }

  form.addEventListener("change", ({ target }) => {
    if (!target.files?.length) return showPhoto();
    shrinking = shrunk(target.files[0]).then((photo) => {
      draft.photo = photo;
      noPhoto.hidden = Boolean(photo);
      showPhoto();
    });
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const pressed = (event.submitter ?? document.activeElement).value;
    await shrinking;
    if (!form.reportValidity()) return; // A second press finds the form empty.
    const typed = { ...Object.fromEntries(new FormData(form)), still_runs: pressed };
    entries.submit({ secret, machine, ...draft.correcting?.fields, ...typed }, { title: form.dataset.title });
    noPhoto.hidden = true;
  });

  // Scanning a second label changes only the fragment, and loads no page.
  function readLabel() {
    if (secret) entries.clear();
    [secret, machine] = [location.hash.slice(1), ""];
    document.getElementById("machine").textContent = "";
    document.getElementById("sent").hidden = fullForm.hidden = true;
    form.hidden = !secret;
    refused.hidden = Boolean(secret);
    for (const link of document.querySelectorAll("[data-same-label]")) link.hash = secret;
    if (secret) checkLabel(secret);
  }
  window.addEventListener("hashchange", readLabel);
  readLabel();
})();
