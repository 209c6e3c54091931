// Keeps entries on the phone until the server has stored them, and keeps the pages that make them for when there is no
// signal. Every page runs this, so entries go as soon as any page is open with a connection.
window.outbox = (() => {
  "use strict";
  const PAGE = "/field/";
  const ENTRY = "fleetcare.entry.";
  const RETRY_MS = 15000;
  const GIVE_UP_MS = 120000;
  const FRESH_MS = 600000;
  const { login } = document.currentScript.dataset;
  const language = document.documentElement.lang;
  const visit = String(Math.random());
  // What a full or forbidden storage would not take. It lasts as long as the page.
  const unkept = new Map();
  const state = { loggedOut: false, sent: 0 };

  function stored() {
    try {
      return Object.keys(localStorage);
    } catch {
      return [];
    }
  }

  function read(key) {
    try {
      return unkept.get(key) ?? JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  }

  function write(key, value) {
    unkept.delete(key);
    try {
      if (value) localStorage.setItem(key, JSON.stringify(value));
      else localStorage.removeItem(key);
    } catch {
      if (value) unkept.set(key, value);
    }
  }

  const user = () => read("fleetcare.user");
  const all = () =>
    [...new Set([...stored(), ...unkept.keys()])]
      .filter((key) => key.startsWith(ENTRY))
      .map(read)
      .filter(Boolean)
      .sort((a, b) => a.order - b.order);
  // A driver's report has no owner: its label's secret is all that it needs.
  const mine = () => all().filter((entry) => !entry.owner || entry.owner === user()?.owner);
  const isUnkept = (entry) => unkept.has(ENTRY + entry.token);
  const count = (number) => number.toLocaleString(language);

  function changed() {
    const waiting = mine().length;
    for (const notice of document.querySelectorAll("[data-waiting]")) {
      notice.hidden = !waiting;
      notice.querySelector("[data-count]").textContent = count(waiting);
    }
    document.dispatchEvent(new Event("outbox"));
  }

  function save(entry) {
    write(ENTRY + entry.token, entry);
    changed();
  }

  function discard(entry) {
    write(ENTRY + entry.token, null);
    changed();
  }

  // The clock may be wrong, or be set meanwhile. The server works out the true time from these readings.
  function add(entry) {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    save({
      ...entry,
      token: [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join(""),
      order: Math.max(0, ...all().map((each) => each.order)) + 1,
      clock: { entered: Date.now(), ...read("fleetcare.clock") },
      timer: { visit, at: performance.now() },
    });
  }

  function setClock(serverNow) {
    write("fleetcare.clock", { server_before: serverNow, phone_before: Date.now() });
  }

  // Null unless Fleetcare itself answered: no signal, a busy server and a hotspot's login page all mean "later".
  async function ask(url, options) {
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), options?.body ? GIVE_UP_MS : RETRY_MS);
    try {
      const response = await fetch(url, { ...options, signal: patience.signal });
      return response.status >= 500 ? null : await response.json();
    } catch {
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  // Fetching puts the page and its files in the browser's own cache, which is all that plain HTTP has.
  async function keepPage(path) {
    try {
      const response = await fetch(path, { cache: "no-cache" });
      if (!response.ok) return false;
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const files = [...page.querySelectorAll("[src^='/static/'], [href^='/static/']")];
      const urls = [...new Set(files.map((file) => file.getAttribute("src") ?? file.getAttribute("href")))];
      await Promise.all(urls.map(async (url) => (await fetch(url)).blob()));
      if (location.protocol === "https:") await keepInWorker(path, urls);
      return true;
    } catch {
      return false;
    }
  }

  async function keepInWorker(path, urls) {
    await navigator.serviceWorker.register("/worker.js");
    const cache = await caches.open(path);
    await cache.addAll([path, ...urls]);
    for (const old of await cache.keys()) {
      if (![path, ...urls].includes(new URL(old.url).pathname)) await cache.delete(old);
    }
  }

  function forgetUser() {
    write("fleetcare.user", null);
    write("fleetcare.codes", null);
  }

  async function contact() {
    const answer = await ask(`${PAGE}contact/?have=${read("fleetcare.codes")?.digest ?? ""}`);
    if (!answer?.now) return null;
    setClock(answer.now);
    state.loggedOut = !answer.owner;
    if (answer.owner) {
      const { owner, name, zone, calendar } = answer;
      write("fleetcare.user", { owner, name, zone, calendar });
      if (answer.codes) write("fleetcare.codes", answer.codes);
    }
    changed();
    return answer;
  }

  async function post(entry, csrf) {
    const body = new FormData();
    const waited = entry.timer.visit === visit ? Math.round(performance.now() - entry.timer.at) : "";
    const { token, owner = "", at } = entry;
    const values = { ...entry.extra, ...entry.fields, ...entry.answers, ...entry.clock, token, owner, at, waited, sent: Date.now() };
    for (const [name, value] of Object.entries(values)) body.set(name, value ?? "");
    if (entry.photo) {
      const bytes = Uint8Array.from(atob(entry.photo.split(",")[1]), (letter) => letter.charCodeAt(0));
      body.set("photo", new Blob([bytes]), "photo.jpg");
    }
    return ask(entry.url, { method: "POST", body, headers: { "X-CSRFToken": csrf ?? "" } });
  }

  // A return must not overtake its breakdown, or it would end another stop or none.
  function isBehind(entry) {
    const plain = (each) => each.fields.machine.toLowerCase().replace(/\s/g, "");
    const blocks = (each) => each.refusal && each.fields.kind === "breakdown" && each.order < entry.order;
    return entry.fields.kind === "return" && mine().some((each) => blocks(each) && plain(each) === plain(entry));
  }

  const due = () => mine().filter((entry) => !entry.refusal && !isBehind(entry));

  async function sendAll() {
    const answered = due().some((entry) => entry.owner) ? await contact() : {};
    while (answered) {
      const entry = due().find((each) => !each.owner || each.owner === answered.owner);
      const answer = entry && (await post(entry, answered.csrf));
      if (answer?.stored) {
        state.sent += 1;
        discard(entry);
      } else if (answer?.reason) {
        if (read(ENTRY + entry.token)) save({ ...entry, refusal: answer, at: answer.at });
      } else return;
    }
  }

  let sending = null;
  function send() {
    sending ??= sendAll().finally(() => (sending = null));
    return sending;
  }

  // With `always`, or once the last time is a while ago or was for somebody else.
  async function prepare(always) {
    const last = read("fleetcare.prepared");
    const fresh = last?.language === language && Math.abs(Date.now() - last.at) < FRESH_MS;
    if (!always && fresh && user()?.owner === login) return;
    if ((await contact())?.owner && (await keepPage(PAGE))) write("fleetcare.prepared", { language, at: Date.now() });
  }

  if (login !== undefined && login !== user()?.owner) forgetUser();
  if (login) prepare().then(send);
  document.querySelector("[data-log-out]")?.addEventListener("submit", forgetUser);
  window.addEventListener("storage", changed);
  window.addEventListener("online", send);
  window.addEventListener("beforeunload", (event) => mine().some(isUnkept) && event.preventDefault());
  document.addEventListener("visibilitychange", send);
  setInterval(send, RETRY_MS);
  changed();
  send();

  return { state, read, user, all, mine, count, add, save, discard, send, ask, prepare, keepPage, setClock, isBehind, isUnkept };
})();
