// The clerk's page for breakdowns, returns and meter readings with no signal.
(() => {
  "use strict";
  const { form } = entries;
  let offered;

  function showBoxes() {
    const odometers = outbox.read("fleetcare.codes")?.odometers;
    const { kind, meter_hours: hours, odometer_km: km } = form.elements;
    for (const label of form.querySelectorAll("[data-kinds]")) {
      label.hidden = !label.dataset.kinds.includes(kind.value) || ("odometer" in label.dataset && !odometers);
      label.control.disabled = label.hidden;
    }
    hours.required = kind.value === "reading" && !km.value;
  }

  function draw() {
    const user = outbox.user();
    const codes = outbox.read("fleetcare.codes");
    form.hidden = !user;
    document.getElementById("nobody").hidden = Boolean(user);
    document.getElementById("who").textContent = user?.name ?? "";
    if (codes?.digest !== offered) {
      for (const list of form.querySelectorAll("datalist")) {
        list.replaceChildren(...(codes?.[list.id] ?? []).map((code) => new Option(code)));
      }
      offered = codes?.digest;
    }
    const names = outbox.all().filter((entry) => entry.owner && entry.owner !== user?.owner).map((entry) => entry.name);
    const counted = (name) => `\u2068${name}\u2069 (${outbox.count(names.filter((each) => each === name).length)})`;
    document.getElementById("others").hidden = !names.length;
    document.querySelector("#others bdi").textContent = [...new Set(names)].map(counted).join(" / ");
    showBoxes();
  }

  form.addEventListener("input", showBoxes);
  form.addEventListener("change", showBoxes);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const { owner, name } = outbox.user();
    const kind = form.querySelector("[name=kind]:checked");
    entries.submit(Object.fromEntries(new FormData(form)), { owner, name, title: kind.labels[0].textContent.trim() });
    kind.checked = true;
    showBoxes();
  });
  document.addEventListener("outbox", draw);
  draw();
  outbox.prepare(true).then(outbox.send);

  const fromBoard = sessionStorage.getItem("fleetcare.typed");
  sessionStorage.removeItem("fleetcare.typed");
  if (fromBoard && outbox.user()) {
    const typed = JSON.parse(fromBoard);
    entries.draft.extra = Object.fromEntries(Object.entries(typed).filter(([name]) => !form.elements[name]));
    entries.fill({ ...typed, kind: "breakdown" });
  }
})();
