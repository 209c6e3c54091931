// Draws each .chart from the JSON beside it, whenever it has a width: on load, when its <details> opens, on resizing.
(() => {
  "use strict";
  const CONFIG = { displayModeBar: false, showTips: false, scrollZoom: false };
  const A4_WIDTHS = { alone: 860, beside: 400 };
  const charts = [...document.querySelectorAll(".chart")];
  const drawnWidths = new Map();

  function draw(chart, width) {
    if (!width || drawnWidths.get(chart) === width) return;
    drawnWidths.set(chart, width);
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    layout.width = width;
    layout.font.family = getComputedStyle(chart).fontFamily;
    window.Plotly.newPlot(chart, data, layout, CONFIG);
  }

  // Plotly writes its ticks and hover numbers in Latin digits only. Names, which may be codes, come between isolates.
  function localizeNumbers(chart) {
    for (const text of chart.querySelectorAll("text")) {
      const walker = document.createTreeWalker(text, NodeFilter.SHOW_TEXT);
      let depth = 0;
      while (walker.nextNode()) {
        const local = walker.currentNode.data.replace(/[\u2066-\u2069]|[\d.,]*\d%?/g, (found) => {
          if (found === "\u2069") depth--;
          else if (!/\d/.test(found)) depth++;
          return depth ? found : localDigits(found);
        });
        if (local !== walker.currentNode.data) walker.currentNode.data = local;
      }
    }
  }

  function unfolded(chart) {
    return !chart.closest("details:not([open])");
  }

  function fit(chart) {
    if (unfolded(chart) && !matchMedia("print").matches) draw(chart, chart.clientWidth);
  }

  function start() {
    // Drawing changes the height, which an observer may not do within its own call.
    const observer = new ResizeObserver((entries) => requestAnimationFrame(() => entries.forEach((each) => fit(each.target))));
    charts.forEach((chart) => observer.observe(chart));
    for (const chart of document.documentElement.lang === "fa" ? charts : []) {
      new MutationObserver(() => localizeNumbers(chart)).observe(chart, { childList: true, subtree: true });
    }
    document.addEventListener("toggle", () => charts.forEach(fit), true);
    window.addEventListener("beforeprint", () => {
      for (const chart of charts.filter(unfolded)) {
        draw(chart, chart.closest(".side-by-side")?.childElementCount > 1 ? A4_WIDTHS.beside : A4_WIDTHS.alone);
      }
    });
    window.addEventListener("afterprint", () => requestAnimationFrame(() => charts.forEach(fit)));
  }

  if (!charts.length) return;
  if (window.Plotly) return start();
  // Plotly outweighs all else on a page, so it is fetched only once a chart is unfolded.
  const script = document.createElement("script");
  script.src = document.currentScript.dataset.plotly;
  script.addEventListener("load", start);
  const fetchIfShown = () => !script.isConnected && charts.some(unfolded) && document.head.append(script);
  document.addEventListener("toggle", fetchIfShown, true);
  fetchIfShown();
})();
