// The curves that page.py packed, and their two charts.
"use strict";

const byId = (id) => document.getElementById(id);
const settings = JSON.parse(byId("settings").textContent);
const DAY = 86400000;
const MISSING = -(2 ** 31);
const [SALES, FORECAST, BAND, BASELINE, SUM] = ["#7b8594", "#0b63b6", "#0b63b62b", "#c7d2de", "#17202c"];
const PART_COLOURS = [
  "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#b8a900",
  "#444444", "#5e3c99", "#8c510a", "#a6d854", "#882255", "#1f4e79",
];
const RECENT = Math.max({ day: 84, week: 56, month: 36 }[settings.unit], 2 * settings.horizon);

const numberFormat = (options) => new Intl.NumberFormat("en", options).format;
const [rounded, oneDecimal, twoDecimals] = [0, 1, 2].map((digits) => numberFormat({ maximumFractionDigits: digits, signDisplay: "negative" }));
const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 4 });
const amount = (value) => (Math.abs(value) >= 1e7 ? compact : Math.abs(value) >= 10 ? rounded : oneDecimal)(value);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

async function inflated(id) {
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

const plotlyLoaded = inflated("plotly").then((bytes) => {
  const script = document.createElement("script");
  script.textContent = new TextDecoder().decode(bytes);
  document.head.append(script);
});

// Of one series, or with null of all together.
async function curvesOf(row) {
  const bytes = await inflated(row === null ? "whole" : `block-${Math.floor(row / settings.block)}`);
  const plane = bytes.length / 4;
  const width = settings.curves.reduce((sum, [, length]) => sum + length, 1);
  let at = (row % settings.block) * width - 1;
  const next = () =>
    bytes[++at] | (bytes[plane + at] << 8) | (bytes[2 * plane + at] << 16) | (bytes[3 * plane + at] << 24);
  const power = next();
  const scaled = (whole) => (whole === MISSING ? null : Number(`${whole}e${power}`));
  return new Map(settings.curves.map(([name, length]) => [name, Array.from({ length }, () => scaled(next()))]));
}

function dateAt(firstDay, step) {
  const date = new Date(firstDay * DAY);
  if (settings.unit === "month") date.setUTCMonth(date.getUTCMonth() + step, 1);
  else date.setUTCDate(date.getUTCDate() + step * (settings.unit === "week" ? 7 : 1));
  return date.toISOString().slice(0, 10);
}

// Plotly reads tags in a name.
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function layout(largest) {
  const dates = { day: "%a %-d %b %Y", week: "%-d %b %Y", month: "%B %Y" }[settings.unit];
  return {
    margin: { l: 8, r: 8, t: 8, b: 8 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#566172" },
    showlegend: false,
    hovermode: "x unified",
    hoverlabel: { namelength: 40 },
    dragmode: false,
    barmode: "relative",
    bargap: 0.12,
    xaxis: {
      type: "date",
      hoverformat: dates,
      tickformat: settings.unit === "day" ? "%-d %b" : undefined,
      tickangle: 0,
      nticks: 6,
      ticks: "outside",
      tickcolor: "#c5cdd9",
      showgrid: false,
      automargin: true,
      fixedrange: true,
    },
    yaxis: {
      rangemode: "tozero",
      separatethousands: true,
      exponentformat: largest >= 1e5 ? "B" : "none",
      hoverformat: largest >= 1000 ? ",.0f" : ",.2~f",
      gridcolor: "#edf0f4",
      zerolinecolor: "#c5cdd9",
      ticklabelstandoff: 4,
      automargin: true,
      fixedrange: true,
    },
  };
}

function drawLegend(chart, entries) {
  byId(`${chart}-legend`).replaceChildren(...entries.map(([name, colour, figure = ""]) => {
    const swatch = element("i");
    swatch.style.background = colour;
    return element("span", "", swatch, element("bdi", "", name), " ", element("b", "", figure));
  }));
}

function historyTraces(curves, firstDay, ahead, past) {
  const sales = curves.get("sales").slice(-past);
  const mode = settings.horizon < 14 ? "lines+markers" : "lines";
  const traces = [{
    name: "Sales",
    x: sales.map((_, at) => dateAt(firstDay, at - past)),
    y: sales,
    mode: "lines+markers",
    // A line alone would hide a sale between two unknown dates.
    marker: { size: sales.map((_, at) => (sales[at - 1] == null && sales[at + 1] == null ? 5 : 0)), line: { width: 0 } },
    line: { color: SALES, width: 1.2 },
  }];
  const legend = [["Sales", SALES], ["Forecast", FORECAST]];
  if (curves.get("low")?.some((value) => value !== null)) {
    legend.push([`Range, ${settings.band}`, BAND]);
    const [low, high] = settings.band.split(" to ");
    const edge = { x: ahead, mode: "lines", line: { width: 0, color: "#cfe0f1" } };
    traces.push(
      { ...edge, y: curves.get("low"), hovertemplate: `${low}: %{y}<extra></extra>` },
      {
        ...edge, y: curves.get("high"), fill: "tonexty",
        fillcolor: BAND, hovertemplate: `${high}: %{y}<extra></extra>`,
      },
    );
  }
  drawLegend("history", legend);
  return [...traces, { name: "Forecast", x: ahead, y: curves.get("forecast"), mode, line: { color: FORECAST, width: 2 } }];
}

function partTraces(curves, ahead) {
  // Plotly draws any bar a pixel high, which would overstate the slightest parts.
  const slight = Math.max(...curves.get("forecast")) / 75;
  const bars = [...curves]
    .filter(([name]) => name.startsWith("part_"))
    .map(([name, y], at) => ({
      type: "bar",
      name: name.slice("part_".length).replaceAll("_", " "),
      x: ahead,
      y,
      marker: { color: at ? PART_COLOURS[(at - 1) % PART_COLOURS.length] : BASELINE, line: { width: 0 } },
    }))
    .filter((bar, at) => !at || bar.y.some(Boolean));
  const added = (values) => values.reduce((sum, value) => sum + value, 0);
  drawLegend("parts", bars.map(({ name, y, marker }) => [name, marker.color, amount(added(y))]));
  const sum = { name: "forecast", x: ahead, y: curves.get("forecast"), mode: "markers", marker: { color: SUM, size: 4 } };
  for (const bar of bars) {
    bar.name = literal(bar.name);
    bar.marker.opacity = bar.y.map((value) => Math.min(1, Math.abs(value) / slight || 0));
  }
  return [...bars, sum];
}

let latestDrawing = 0;

async function drawCharts(row, firstDay, wholePast) {
  const drawing = ++latestDrawing;
  const [curves] = await Promise.all([curvesOf(row), plotlyLoaded]);
  if (drawing !== latestDrawing) return;
  const sales = curves.get("sales");
  const known = sales.length - Math.max(0, sales.findIndex((value) => value !== null));
  byId("range").hidden = known <= RECENT;
  byId("range").textContent = `Last ${wholePast ? RECENT : known} ${settings.unit}s`;
  const ahead = curves.get("forecast").map((_, step) => dateAt(firstDay, step));
  const largest = Math.max(...sales, ...curves.get("forecast"));
  const past = wholePast ? known : Math.min(known, RECENT);
  const options = { displayModeBar: false, responsive: true };
  const parts = layout(largest);
  if (ahead.length <= 6) parts.xaxis.tickvals = ahead;
  if (settings.unit !== "day") parts.xaxis.tickformat = settings.unit === "week" ? "%-d %b" : "%b %Y";
  await Promise.all([
    Plotly.newPlot("history", historyTraces(curves, firstDay, ahead, past), layout(largest), options),
    Plotly.newPlot("parts", partTraces(curves, ahead), parts, options),
  ]);
  if (drawing === latestDrawing) byId("detail").setAttribute("aria-busy", "false");
}
