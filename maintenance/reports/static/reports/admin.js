// Select2 hides the labelled <select> behind a box of its own, which screen readers would find nameless.
function nameAutocompletes() {
  for (const select of document.querySelectorAll("select.select2-hidden-accessible")) {
    const [label] = select.labels;
    const box = select.nextElementSibling.querySelector(".select2-selection");
    if (!label) continue;
    label.id ||= `${select.id}_label`;
    box.setAttribute("aria-labelledby", `${label.id} ${box.getAttribute("aria-labelledby") ?? ""}`);
    box.querySelector("[role=textbox]")?.setAttribute("aria-label", label.textContent);
  }
}

// jQuery builds the boxes from a timer, which may fire after the page has loaded.
window.addEventListener("load", () => window.django?.jQuery?.(nameAutocompletes));

// Django names its ticks and crosses True, False and None, whatever the language.
for (const icon of document.querySelectorAll("img:is([alt=True], [alt=False], [alt=None])")) {
  icon.alt = document.currentScript.dataset[icon.alt.toLowerCase()];
}

// Django's script counts the ticked rows in Latin digits.
for (const counter of document.querySelectorAll(".action-counter")) {
  const localize = () => {
    const local = localDigits(counter.textContent);
    if (local !== counter.textContent) counter.textContent = local;
  };
  new MutationObserver(localize).observe(counter, { childList: true });
}

// It also numbers the new lines of a form, and the columns that a list is sorted by.
function localizeNumbering() {
  for (const group of document.querySelectorAll(".inline-group")) {
    group.querySelectorAll(".inline_label").forEach((label, place) => {
      if (/^#[\d۰-۹]+$/.test(label.textContent.trim())) label.textContent = `#${localDigits(place + 1)}`;
    });
  }
  for (const rank of document.querySelectorAll(".sortpriority")) rank.textContent = localDigits(rank.textContent);
}
localizeNumbering();
for (const type of ["formset:added", "formset:removed"]) document.addEventListener(type, () => setTimeout(localizeNumbering));
