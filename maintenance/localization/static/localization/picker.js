// A calendar beside each date box, in the company's calendar. It only writes text into the box; the server reads it.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const DAY_MS = 86_400_000;
  const sum = (count, term) => Array.from({ length: count }, (_, index) => term(index)).reduce((a, b) => a + b, 0);

  // Each calendar gives the first day of a month as days since 1970-01-01. Month 13 is the next year's first.
  const jalaliYear = (year) => ([1, 5, 9, 13, 17, 22, 26, 30].includes(year % 33) ? 366 : 365); // The 33-year cycle.
  const CALENDARS = {
    gregorian: { mark: "-", years: [1950, 2199], weekStart: 0, start: (year, month) => Date.UTC(year, month - 1) / DAY_MS },
    jalali: {
      mark: "/",
      years: [1329, 1499],
      weekStart: 5,
      start(year, month) {
        if (month === 13) return this.start(year + 1, 1);
        const newYear1300 = Date.UTC(1921, 2, 21) / DAY_MS;
        return newYear1300 + sum(year - 1300, (n) => jalaliYear(1300 + n)) + sum(month - 1, (n) => (n < 6 ? 31 : 30));
      },
    },
  };

  const two = (number) => String(number).padStart(2, "0");
  const asciiDigits = (text) => text.replace(/[۰-۹٠-٩]/g, (digit) => digit.charCodeAt(0) % 16);

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }
  const button = (text, onclick, properties) => make("button", { type: "button", onclick, ...properties }, text);

  function open(box, words) {
    const calendar = CALENDARS[box.dataset.calendar];
    const [firstYear, lastYear] = calendar.years;
    const length = (year, month) => calendar.start(year, month + 1) - calendar.start(year, month);
    const read = (text) => {
      const [year, month, day] = asciiDigits(text).match(/^\s*(\d{4})\D(\d\d?)\D(\d\d?)/)?.slice(1).map(Number) ?? [];
      return year >= firstYear && year <= lastYear && month >= 1 && month <= 12 ? [year, month, day] : null;
    };
    const today = read(box.dataset.now);
    let [year, month, day] = read(box.value) ?? today;

    const typedTime = read(box.value) ? asciiDigits(box.value).trim().replace(/^\S+\s*/, "") : box.dataset.now.slice(11);
    const time = make("input", { type: "text", dir: "ltr", size: 6, value: localDigits(typedTime) });
    const months = make("select", { ariaLabel: words.month }, ...words.months.map((name, n) => new Option(name, n + 1)));
    const years = make("select", { ariaLabel: words.year });
    for (let each = Math.max(year, today[0] + 10); each >= firstYear; each--) years.append(new Option(localDigits(each), each));
    const days = make("div", { className: "picker-days" });

    function choose(...date) {
      const clock = box.dataset.picker === "moment" ? time.value : "";
      box.value = `${localDigits(date.map(two).join(calendar.mark))} ${clock}`.trim();
      box.dispatchEvent(new Event("input", { bubbles: true }));
      dialog.close();
    }

    function show(newYear, newMonth, newDay = day) {
      const index = Math.min(Math.max(newYear * 12 + newMonth - 1, firstYear * 12), years.options[0].value * 12 + 11);
      [year, month] = [Math.floor(index / 12), (index % 12) + 1];
      day = Math.min(Math.max(newDay, 1), length(year, month));
      [years.value, months.value] = [year, month];
      // 1970-01-01 was a Thursday, day 3 of a week that starts on Monday.
      const blanks = (((calendar.start(year, month) + 3 - calendar.weekStart) % 7) + 7) % 7;
      days.replaceChildren(
        ...words.weekdays.map((_, n) => make("span", { ariaHidden: "true" }, words.weekdays[(n + calendar.weekStart) % 7])),
        ...Array.from({ length: blanks }, () => make("span")),
        ...Array.from({ length: length(year, month) }, (_, n) =>
          button(localDigits(n + 1), () => choose(year, month, n + 1), {
            ariaLabel: localDigits(`${n + 1} ${words.months[month - 1]} ${year}`),
            ariaCurrent: String([year, month, n + 1]) === String(today) ? "date" : null,
            tabIndex: n + 1 === day ? 0 : -1,
          }),
        ),
      );
    }
    const focusDay = () => days.querySelector('[tabindex="0"]').focus();

    months.onchange = years.onchange = () => show(Number(years.value), Number(months.value));
    time.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      choose(year, month, day);
    };
    days.onkeydown = (event) => {
      const onward = document.dir === "rtl" ? -1 : 1;
      const step = { ArrowRight: onward, ArrowLeft: -onward, ArrowDown: 7, ArrowUp: -7 }[event.key];
      const turn = { PageDown: 1, PageUp: -1 }[event.key];
      if (!step && !turn) return;
      event.preventDefault();
      if (turn) show(year, month + turn);
      else if (day + step > length(year, month)) show(year, month + 1, day + step - length(year, month));
      else if (day + step >= 1) show(year, month, day + step);
      else show(year, month - 1, day + step + (month > 1 ? length(year, month - 1) : length(year - 1, 12)));
      focusDay();
    };

    const turner = (text, by, ariaLabel) => button(text, () => show(year, month + by), { ariaLabel });
    const dialog = make(
      "dialog",
      { className: "picker", ariaLabel: words.choose },
      make("div", {}, turner("‹", -1, words.previous), months, years, turner("›", 1, words.next)),
      days,
      make(
        "div",
        {},
        box.dataset.picker === "moment" ? make("label", {}, `${words.time} `, time) : "",
        button(words.today, () => choose(...today)),
        button(words.close, () => dialog.close()),
      ),
    );
    dialog.onclose = () => {
      dialog.remove();
      box.focus();
    };
    document.body.append(dialog);
    show(year, month);
    dialog.showModal();
    focusDay();
  }

  function addButton(box) {
    const words = JSON.parse(box.dataset.words);
    const frame = make("span", { className: "dated" });
    box.replaceWith(frame);
    frame.append(box, button("", () => open(box, words), { ariaLabel: words.choose, title: words.choose }));
    if (box.autofocus) box.focus();
  }
  // The admin copies its empty form for each further line, and a copied button would do nothing.
  const addButtons = () => document.querySelectorAll("input[data-picker]:not(.dated > *, .empty-form *)").forEach(addButton);
  addButtons();
  document.addEventListener("formset:added", addButtons);
});
