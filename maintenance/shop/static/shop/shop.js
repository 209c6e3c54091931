// Offers codes as they are typed, shows a machine's facts, adds lines to a job card, lets Enter walk down the meter
// grid, and keeps the board current. Every form works without this.
(() => {
  "use strict";
  const PAUSE_MS = 120;
  const REFRESH_MS = 20000;
  const STILL_MS = 3000;

  function offerCodes(box) {
    const list = Object.assign(document.createElement("datalist"), { id: `${box.id}_codes` });
    const facts = box.name === "machine" ? document.getElementById("machine-facts") : null;
    box.after(list);
    box.setAttribute("list", list.id);
    let timer;

    async function ask() {
      const typed = box.value;
      const answer = await fetch(`${box.dataset.codes}?${new URLSearchParams({ q: typed })}`)
        .then((response) => response.json())
        .catch(() => null);
      if (!answer || typed !== box.value) return;
      // The browser hides an option that does not hold the typed letters, as when those are Arabic or Persian digits.
      const shown = (label) => (label.toLowerCase().includes(typed.toLowerCase()) ? label : `${label} (${typed})`);
      list.replaceChildren(...answer.codes.map(({ code, label }) => new Option(shown(label), code)));
      if (facts) facts.textContent = answer.facts;
    }

    box.addEventListener("focus", ask, { once: true });
    box.addEventListener("input", () => {
      if (facts) facts.textContent = "";
      clearTimeout(timer);
      timer = setTimeout(ask, PAUSE_MS);
    });
  }
  document.querySelectorAll("[data-codes]").forEach(offerCodes);

  // Typing in the last line of parts or labour brings another.
  for (const lines of document.querySelectorAll(".typed-lines")) {
    const blank = lines.querySelector("template");
    const count = lines.querySelector("[name$=TOTAL_FORMS]");
    const most = Number(lines.querySelector("[name$=MAX_NUM_FORMS]").value);
    lines.addEventListener("input", ({ target }) => {
      if (!blank.previousElementSibling.contains(target) || count.value >= most) return;
      blank.insertAdjacentHTML("beforebegin", blank.innerHTML.replaceAll("__prefix__", count.value++));
      blank.previousElementSibling.querySelectorAll("[data-codes]").forEach(offerCodes);
    });
  }

  document.querySelector("[data-send-at-once]")?.addEventListener("change", ({ target }) => target.form.requestSubmit());

  // With no signal, sending the form would lose it. The page that works without one takes over what was typed.
  document.querySelector("form.breakdown[action$='/breakdown/']")?.addEventListener("submit", (event) => {
    if (navigator.onLine || !window.outbox?.read("fleetcare.prepared") || location.hostname.match(/^(localhost|127\.|\[::1)/)) return;
    event.preventDefault();
    const typed = new FormData(event.target);
    typed.set("when", typed.get("stopped_at"));
    typed.delete("csrfmiddlewaretoken");
    sessionStorage.setItem("fleetcare.typed", JSON.stringify(Object.fromEntries(typed)));
    location.assign("/field/");
  });

  const boxes = [...document.querySelectorAll(".meter-grid input[type=text]")];
  const across = document.querySelector(".two-meters") ? 2 : 1;
  boxes.forEach((box, row) =>
    box.addEventListener("keydown", (event) => {
      const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      (boxes[row + step * across] ?? (step > 0 ? box.form.querySelector("button.primary") : box)).focus();
    }),
  );
  boxes.find((box) => box.ariaInvalid === "true")?.focus();

  function keepCurrent(board) {
    // Cards must not move under a hand that is about to click one.
    let touched = -Infinity;
    for (const type of ["pointermove", "pointerdown", "keydown"]) board.addEventListener(type, () => (touched = Date.now()));
    const address = new URLSearchParams(location.search).has("more") ? "?columns&more" : "?columns";

    async function refresh() {
      if (document.hidden) return;
      const html = await fetch(address).then((response) => response.text()).catch(() => "");
      const fresh = new DOMParser().parseFromString(html, "text/html").querySelector(".board");
      // Another tab may have logged out, or chosen another company or fleet.
      if (fresh?.dataset.showing !== board.dataset.showing) return;
      // A card's further moves stay open.
      for (const open of board.querySelectorAll("details[open]")) {
        const title = open.closest(".stop").querySelector("h3").id;
        fresh.querySelector(`#${title} ~ .actions details`)?.setAttribute("open", "");
      }
      if (fresh.innerHTML === board.innerHTML || Date.now() - touched < STILL_MS) return;
      const focused = board.contains(document.activeElement) ? document.activeElement : null;
      board.replaceChildren(...fresh.childNodes);
      [...board.querySelectorAll("a, button, summary")].find((each) => each.isEqualNode(focused))?.focus({ preventScroll: true });
    }
    setInterval(refresh, REFRESH_MS);
    document.addEventListener("visibilitychange", refresh);
  }
  document.querySelectorAll(".board").forEach(keepCurrent);

  // On a phone, the keyboard that this brings up would cover the board.
  if (document.querySelector(".board") && matchMedia("(pointer: fine)").matches) {
    document.getElementById("id_machine")?.focus({ preventScroll: true });
  }
})();
