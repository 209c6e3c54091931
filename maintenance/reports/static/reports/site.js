// Closes the header's menus, and keeps a term's explanation on the screen.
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
})();
