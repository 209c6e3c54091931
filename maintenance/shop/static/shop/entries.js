// The form and the list of waiting entries, on the clerk's and the driver's page alike.
window.entries = (() => {
  "use strict";
  const form = document.querySelector("[data-entry]");
  const list = document.getElementById("entries");
  const language = document.documentElement.lang;
  // `correcting` is the refused entry that the form holds. It keeps its place and its time.
  // `extra` is what was typed on the board into boxes that this form lacks.
  const draft = { correcting: null, photo: null, extra: null };
  const correcting = document.getElementById("correcting");
  let drawn;

  function timeOf({ clock, fields, at }) {
    if (fields.when) return fields.when;
    const { zone, calendar } = outbox.user() ?? {};
    const time = at ? new Date(at) : clock.entered + (clock.server_before - clock.phone_before || 0);
    const look = { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" };
    if (zone) Object.assign(look, { timeZone: zone, calendar: calendar === "jalali" ? "persian" : "gregory" });
    try {
      return new Intl.DateTimeFormat(language, look).format(time);
    } catch {
      return ""; // An old browser may not know the company's time zone.
    }
  }

  function conditions(entry) {
    if (entry.refusal) return ["refused", entry.refusal.question];
    if (entry.owner && outbox.state.loggedOut) return ["log_in"];
    return [outbox.isBehind(entry) ? "behind" : "waiting"];
  }

  function card(entry) {
    const item = document.getElementById("entry").content.firstElementChild.cloneNode(true);
    const { machine, subsystem, note, meter_hours, odometer_km } = entry.fields;
    const parts = {
      machine,
      kind: entry.title,
      what: [subsystem, note, meter_hours, odometer_km].filter(Boolean).join(" · "),
      when: timeOf(entry),
      reason: entry.refusal?.reason,
    };
    for (const part of item.querySelectorAll("[data-part]")) part.textContent = parts[part.dataset.part] ?? "";
    for (const part of item.querySelectorAll("[data-if]")) part.hidden = !conditions(entry).includes(part.dataset.if);
    // Only the page that made an entry has the boxes to correct it.
    if (Boolean(entry.owner) === "label" in form.dataset) item.querySelector("[data-do=correct]").hidden = true;
    item.addEventListener("click", ({ target }) => ACTIONS[target.dataset.do]?.(entry, target));
    return item;
  }

  function fill(fields) {
    for (const box of form.querySelectorAll("input[name], textarea[name]")) {
      if (box.type === "radio" || box.type === "checkbox") box.checked = box.value === fields[box.name];
      else box.value = fields[box.name] ?? "";
    }
    form.hidden = false;
    form.dispatchEvent(new Event("change"));
  }

  function clear() {
    Object.assign(draft, { correcting: null, photo: null, extra: null });
    correcting.hidden = true;
    form.reset();
    form.dispatchEvent(new Event("change"));
  }

  const ACTIONS = {
    discard(entry, button) {
      if (!confirm(button.dataset.ask)) return;
      if (draft.correcting?.token === entry.token) clear();
      outbox.discard(entry);
      outbox.send();
    },
    confirm(entry) {
      const { question, asked } = entry.refusal;
      if (draft.correcting?.token === entry.token) clear();
      outbox.save({ ...entry, answers: { ...entry.answers, [question]: "on", asked }, refusal: null });
      outbox.send();
    },
    correct(entry) {
      Object.assign(draft, { correcting: entry, photo: entry.photo, extra: entry.extra });
      correcting.hidden = false;
      fill(entry.fields);
      form.querySelector("[required]").focus();
    },
  };

  function draw() {
    const waiting = outbox.mine();
    const sent = document.getElementById("sent");
    sent.hidden = !outbox.state.sent;
    sent.querySelector("b")?.replaceChildren(outbox.count(outbox.state.sent));
    document.getElementById("unkept").hidden = !waiting.some(outbox.isUnkept);
    // Buttons must not be replaced under a finger at each attempt to send.
    const shown = JSON.stringify(waiting.map((entry) => [entry.token, entry.fields, entry.refusal, conditions(entry)]));
    if (shown !== drawn) list.replaceChildren(...waiting.map(card));
    drawn = shown;
  }

  // `more` is what the page adds to the entry, such as its owner.
  function submit(fields, more) {
    const entry = { url: form.getAttribute("action"), fields, photo: draft.photo, extra: draft.extra, ...more };
    outbox.state.sent = 0;
    if (draft.correcting) outbox.save({ ...draft.correcting, ...entry, refusal: null, answers: null });
    else outbox.add(entry);
    clear();
    window.scrollTo(0, 0);
    outbox.send();
  }

  // The address's fragment is the label's secret, so the link must not change it.
  document.getElementById("to-entries").addEventListener("click", (event) => {
    event.preventDefault();
    list.scrollIntoView();
  });
  correcting.querySelector("button").addEventListener("click", clear);
  document.addEventListener("outbox", draw);
  draw();

  return { form, draft, fill, clear, submit };
})();
