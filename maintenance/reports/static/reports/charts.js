// Draws each .chart from the JSON beside it, whenever it has a width: on load, when its <details> opens, on resizing.
(() => {
  "use strict";
  const CONFIG = { displayModeBar: false, showTips: false, scrollZoom: false };
  const A4_CHART_WIDTH = 640;
  const charts = [...document.querySelectorAll(".chart")];
  const drawnWidths = new Map();
  let openedForPrint = [];

  function draw(chart, width) {
    if (!width || drawnWidths.get(chart) === width) return;
    drawnWidths.set(chart, width);
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    layout.width = width;
    layout.font.family = getComputedStyle(chart).fontFamily;
    window.Plotly.newPlot(chart, data, layout, CONFIG);
  }

  function fit(chart) {
    if (!chart.closest("details:not([open])") && !matchMedia("print").matches) draw(chart, chart.clientWidth);
  }

  function start() {
    // Drawing changes the height, which an observer may not do within its own call.
    const observer = new ResizeObserver((entries) => requestAnimationFrame(() => entries.forEach((each) => fit(each.target))));
    charts.forEach((chart) => observer.observe(chart));
    document.addEventListener("toggle", () => charts.forEach(fit), true);
    window.addEventListener("beforeprint", () => {
      openedForPrint = [...document.querySelectorAll("main details:not([open], .figure details)")];
      openedForPrint.forEach((details) => (details.open = true));
      charts.forEach((chart) => draw(chart, A4_CHART_WIDTH));
    });
    window.addEventListener("afterprint", () => {
      openedForPrint.forEach((details) => (details.open = false));
      requestAnimationFrame(() => charts.forEach(fit));
    });
  }

  if (!charts.length) return;
  if (window.Plotly) return start();
  // Plotly is nearly 5 MB, so only pages with a chart fetch it.
  const script = document.createElement("script");
  script.src = document.currentScript.dataset.plotly;
  script.addEventListener("load", start);
  document.head.append(script);
})();
