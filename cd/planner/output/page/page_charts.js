// The curves that page.py packed, and their two charts.
"use strict";

const byId = (id) => document.getElementById(id);
const settings = JSON.parse(byId("settings").textContent);
const DAY = 86400000;
const MISSING = -(2 ** 31);
const [SALES, FORECAST, BAND, BASELINE, SUM] = ["#7b8594", "#0b63b6", "#d6e5f3", "#c7d2de", "#17202c"];
const PART_COLOURS = [
  "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#b8a900",
  "#444444", "#5e3c99", "#8c510a", "#a6d854", "#882255", "#1f4e79",
];
const SALES_STEPS = new Map(settings.curves).get("sales");
const RECENT = Math.max({ day: 84, week: 56, month: 36 }[settings.unit], 2 * settings.horizon);

const numberFormat = (options) => new Intl.NumberFormat("en", options).format;
const [rounded, twoDecimals] = [0, 2].map((digits) => numberFormat({ maximumFractionDigits: digits, signDisplay: "negative" }));
const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 4 });
const twoDigits = numberFormat({ maximumSignificantDigits: 2, signDisplay: "negative" });
const small = (value) => twoDigits(Number(value.toFixed(4)));
const amount = (value) => (Math.abs(value) >= 1e7 ? compact : Math.abs(value) >= 10 ? rounded : small)(value);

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

const bokehLoaded = inflated("bokeh").then((bytes) => {
  const script = document.createElement("script");
  script.textContent = new TextDecoder().decode(bytes);
  document.head.append(script);
  Bokeh.set_log_level("warn");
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
  const scaled = (whole) => (whole === MISSING ? NaN : Number(`${whole}e${power}`));
  return new Map(settings.curves.map(([name, length]) => [name, Array.from({ length }, () => scaled(next()))]));
}

function dateAt(firstDay, step) {
  const date = new Date(firstDay * DAY);
  if (settings.unit === "month") date.setUTCMonth(date.getUTCMonth() + step, 1);
  else date.setUTCDate(date.getUTCDate() + step * (settings.unit === "week" ? 7 : 1));
  return date;
}

const dateFormat = (options) => new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", month: "short", ...options }).format;
const [dayAndMonth, monthAndYear] = [dateFormat({ day: "numeric" }), dateFormat({ year: "numeric" })];
const fullDate = settings.unit === "month" ? monthAndYear : dateFormat({ weekday: "short", day: "numeric", year: "numeric" });
const stepsFrom = (first, count) => Array.from({ length: count }, (_, at) => first + at);
const known = (values) => values.filter((value) => !Number.isNaN(value));

// The x axis counts steps from the first forecast date, so that every tick falls on a date with data.
function emptyChart(firstDay, x, values) {
  const [low, high] = [Math.min(0, ...known(values)), Math.max(0, ...known(values)) || 1];
  const chart = Bokeh.Plotting.figure({
    sizing_mode: "stretch_both",
    tools: [],
    toolbar_location: null,
    outline_line_color: null,
    x_range: [x[0] - 0.6, x.at(-1) + 0.6],
    y_range: [1.06 * low, 1.06 * high],
    min_border_right: 24,
  });
  const strides = settings.unit === "day" ? [1, 2, 7, 14, 28, 56, 91, 182] : [1, 2, 3, 6, 12, 24];
  const stride = strides.find((one) => x.length <= 5 * one) ?? Math.ceil(x.length / 5);
  const ticks = x.filter((step) => step % stride === 0);
  const label = settings.unit === "month" || x.length > (settings.unit === "day" ? 300 : 43) ? monthAndYear : dayAndMonth;
  chart.xaxis.ticker = new Bokeh.FixedTicker({ ticks });
  chart.xaxis.major_label_overrides = new Map(ticks.map((step) => [step, label(dateAt(firstDay, step))]));
  chart.yaxis.ticker = chart.ygrid.ticker = new Bokeh.BasicTicker({ desired_num_ticks: 4, num_minor_ticks: 0 });
  chart.yaxis.formatter = new Bokeh.NumeralTickFormatter({ format: high >= 1e5 ? "0.[00]a" : "0,0.[000]" });
  for (const axis of [...chart.xaxes, ...chart.yaxes]) {
    axis.setv({
      axis_line_color: null,
      major_tick_line_color: "#c5cdd9",
      major_tick_in: 0,
      major_tick_out: 4,
      major_label_text_color: "#566172",
      major_label_text_font: getComputedStyle(document.body).fontFamily,
    });
  }
  chart.xgrid.visible = false;
  chart.ygrid.grid_line_color = "#edf0f4";
  return chart;
}

// Pointing anywhere above a date shows its figures.
function addReadout(chart, firstDay, x, figures) {
  const format = (value) => (Number.isNaN(value) ? "–" : (Math.abs(value) >= 1000 ? rounded : Math.abs(value) >= 0.1 ? twoDecimals : small)(value));
  const rows = [["Date", x.map((step) => fullDate(dateAt(firstDay, step)))], ...figures.map(([name, values]) => [name, values.map(format)])];
  const source = new Bokeh.ColumnDataSource({ data: { x, ...Object.fromEntries(rows.map(([, texts], at) => [`row${at}`, texts])) } });
  const strips = chart.vbar({
    x: { field: "x" }, width: 1, bottom: chart.y_range.start, top: chart.y_range.end, source,
    line_color: null, fill_color: SUM, fill_alpha: 0, hover_fill_alpha: 0.07,
  });
  const tooltips = rows.map(([name], at) => [name, `@row${at}`]);
  chart.add_tools(new Bokeh.HoverTool({ renderers: [strips], tooltips, point_policy: "follow_mouse" }));
}

function drawLegend(chart, entries) {
  byId(`${chart}-legend`).replaceChildren(...entries.map(([name, colour, figure = ""]) => {
    const swatch = element("i");
    swatch.style.background = colour;
    return element("span", "", swatch, element("bdi", "", name), " ", element("b", "", figure));
  }));
}

function historyChart(curves, firstDay, past) {
  const [sales, forecast] = [curves.get("sales").slice(SALES_STEPS - past), curves.get("forecast")];
  const [before, ahead] = [stepsFrom(-past, past), stepsFrom(0, settings.horizon)];
  const [low, high] = [curves.get("low") ?? [], curves.get("high") ?? []];
  const chart = emptyChart(firstDay, [...before, ...ahead], [...sales, ...forecast, ...high]);
  const [legend, figures] = [[["Sales", SALES], ["Forecast", FORECAST]], [["Forecast", forecast]]];
  if (known(low).length) {
    if (ahead.length > 1) chart.varea({ x: ahead, y1: low, y2: high, fill_color: BAND });
    else chart.vbar({ x: ahead, width: 0.8, bottom: low, top: high, color: BAND });
    legend.push([`Range, ${settings.band}`, BAND]);
    figures.push(...settings.band.split(" to ").map((name, at) => [name, at ? high : low]));
  }
  if (past) {
    chart.line({ x: before, y: sales, line_color: SALES, line_width: 1.2 }).name = "Sales";
    // A line alone would hide a sale between two unknown dates.
    const alone = sales.map((value, at) => (known([sales[at - 1] ?? NaN, sales[at + 1] ?? NaN]).length ? NaN : value));
    chart.scatter({ x: before, y: alone, size: 4, color: SALES });
    addReadout(chart, firstDay, before, [["Sales", sales]]);
  }
  chart.line({ x: ahead, y: forecast, line_color: FORECAST, line_width: 2 }).name = "Forecast";
  if (ahead.length < 14) chart.scatter({ x: ahead, y: forecast, size: 5, color: FORECAST });
  addReadout(chart, firstDay, ahead, figures);
  drawLegend("history", legend);
  return chart;
}

function partsChart(curves, firstDay) {
  const [x, forecast] = [stepsFrom(0, settings.horizon), curves.get("forecast")];
  const [above, below] = [x.map(() => 0), x.map(() => 0)];
  const parts = [...curves]
    .filter(([name]) => name.startsWith("part_"))
    .map(([name, values], at) => ({
      name: name.slice("part_".length).replaceAll("_", " "),
      values,
      colour: at ? PART_COLOURS[(at - 1) % PART_COLOURS.length] : BASELINE,
      from: values.map((value, step) => ((value < 0 ? below : above)[step] += value || 0) - value),
    }))
    .filter(({ values }, at) => !at || values.some(Boolean));
  const chart = emptyChart(firstDay, x, [...above, ...below]);
  for (const { name, values, colour, from } of parts) {
    const top = from.map((start, step) => start + values[step]);
    chart.vbar({ x, width: 0.85, bottom: from, top, fill_color: colour, line_color: null }).name = name;
  }
  chart.scatter({ x, y: forecast, size: x.length > 100 ? 1 : 3.5, color: SUM });
  addReadout(chart, firstDay, x, [["Forecast", forecast], ...parts.map(({ name, values }) => [name, values])]);
  const total = (values) => (known(values).length ? amount(values.reduce((sum, value) => sum + value)) : "–");
  drawLegend("parts", parts.map(({ name, values, colour }) => [name, colour, total(values)]));
  return chart;
}

const views = {};
let [drawings, asked] = [Promise.resolve(), 0];

// One drawing at a time, and none that a later click has overtaken.
function drawCharts(row, firstDay, wholePast) {
  const number = ++asked;
  drawings = drawings.catch(reportError).then(async () => {
    const [curves] = await Promise.all([curvesOf(row), bokehLoaded]);
    if (number !== asked) return;
    const start = curves.get("sales").findIndex((value) => !Number.isNaN(value));
    const past = start < 0 ? 0 : SALES_STEPS - start;
    byId("range").hidden = past <= RECENT;
    byId("range").textContent = `Last ${wholePast ? RECENT : past} ${settings.unit}s`;
    const charts = {
      history: historyChart(curves, firstDay, wholePast ? past : Math.min(past, RECENT)),
      parts: partsChart(curves, firstDay),
    };
    for (const [id, chart] of Object.entries(charts)) {
      views[id]?.model.document.clear();
      byId(id).replaceChildren();
      views[id] = await Bokeh.Plotting.show(chart, byId(id));
      await views[id].ready;
    }
    if (number === asked) byId("detail").setAttribute("aria-busy", "false");
  });
}
