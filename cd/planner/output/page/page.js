// The table and the chosen series. Users' text goes in as text nodes only.

const table = JSON.parse(byId("table").textContent);
const PAGE_ROWS = 15;
const hasOrders = "order_quantity" in table;
const everyRow = table.unique_id.map((_, row) => row);
const groupFilters = [...document.querySelectorAll("select[data-column]")];
const labels = Object.keys(table).filter((name) => name.startsWith("label_"));
table.change = everyRow.map((row) => changeOf(table.total[row], table.sold[row]));

const exact = (value) => (value >= 1000 ? rounded : value >= 1 ? twoDecimals : small)(value);
const percent = numberFormat({ style: "percent" });
const signedPercent = numberFormat({ style: "percent", signDisplay: "exceptZero" });
const finePercent = numberFormat({ style: "percent", maximumFractionDigits: 1 });
const date = (day) => new Date(day * DAY).toISOString().slice(0, 10);
const steps = (count) => `${count} ${settings.unit}${count === 1 ? "" : "s"}`;
const span = steps(settings.horizon).replace(" ", "\u00a0");

// A column's heading and format, and the concern that colours it.
const COLUMNS = {
  unique_id: ["Series"],
  order_quantity: ["Order", exact, "order"],
  on_hand: ["On hand", amount, "over"],
  on_order: ["On order", amount],
  days_of_cover: ["Days of cover", (days) => (days > 999 ? "999+" : amount(days))],
  stockout_risk: ["Stockout risk", percent, "short"],
  total: [`Forecast, ${span}`, amount],
  sold: [`Sold, last ${span}`, amount],
  lost: [`Lost, last ${span}`, amount],
  change: ["Change", signedPercent],
  lead_time: ["Lead time", steps],
  review_period: ["Review period", steps],
  service_level: ["Service level", finePercent],
  safety_stock: ["Safety stock", amount],
  order_up_to: ["Order up to", amount],
  last_sale: ["Last sale", date],
};
const LISTED = hasOrders
  ? ["unique_id", "order_quantity", "on_hand", "on_order", "days_of_cover", "stockout_risk", "total"]
  : ["unique_id", "total", "sold", "change", "safety_stock", "order_up_to"];
const NOT_ON_A_PHONE = ["on_order", "days_of_cover", "sold", "safety_stock", hasOrders && "total"];
const FACTS = hasOrders
  ? ["on_hand", "on_order", "order_up_to", "safety_stock", "lead_time", "review_period", "service_level", "last_sale"]
  : ["total", "sold", "order_up_to", "safety_stock", "lead_time", "review_period", "service_level", "last_sale"];

const state = { rows: [], page: 0, sort: hasOrders ? "order_quantity" : "total", down: true, chosen: null, wholePast: false };

function changeOf(forecast, sold) {
  return sold && forecast !== null ? forecast / sold - 1 : null;
}

const shown = (column, value) => (value == null ? "–" : COLUMNS[column][1](value));
const folded = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
let searchable;

function matchingRows() {
  const words = folded(byId("search").value).split(/\s+/).filter(Boolean);
  if (words.length) searchable ??= everyRow.map((row) => folded(["unique_id", ...labels].map((name) => table[name][row]).join(" ")));
  const concern = table[`is_${byId("concern").value}`];
  const wanted = groupFilters.filter((select) => select.value).map((select) => [table[select.dataset.column], select.value]);
  return everyRow.filter((row) =>
    (!concern || concern[row]) &&
    wanted.every(([values, value]) => values[row] === value) &&
    words.every((word) => searchable[row].includes(word)));
}

function refresh() {
  const values = table[state.sort];
  const compare = state.sort === "unique_id" ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
  state.rows = matchingRows().sort((a, b) =>
    values[a] === null || values[b] === null
      ? (values[a] === null) - (values[b] === null)
      : compare(values[a], values[b]) * (state.down ? -1 : 1));
  state.page = 0;
  for (const card of document.querySelectorAll("[data-concern]")) {
    card.setAttribute("aria-pressed", card.dataset.concern === byId("concern").value);
  }
  for (const heading of byId("series").tHead.rows[0].cells) {
    if (heading.dataset.sort === state.sort) heading.setAttribute("aria-sort", state.down ? "descending" : "ascending");
    else heading.removeAttribute("aria-sort");
  }
  drawRows();
}

function tags(row) {
  const found = settings.concerns.filter(({ name }) => name !== "order" && table[`is_${name}`][row]);
  return found.map(({ name, title }) => element("span", `tag ${name}`, title.replace(/^Outliers$/, "Outlier")));
}

const widthClass = (column) => (NOT_ON_A_PHONE.includes(column) ? "minor" : "");

function tableRow(row) {
  const name = element("td", "", element("button", "", element("bdi", "", table.unique_id[row])), ...tags(row));
  const cells = LISTED.slice(1).map((column) => {
    const concern = COLUMNS[column][2];
    const mark = concern && table[`is_${concern}`][row] ? ` marked ${concern}` : "";
    return element("td", widthClass(column) + mark, shown(column, table[column][row]));
  });
  const line = element("tr", "", name, ...cells);
  line.dataset.row = row;
  return line;
}

function drawRows() {
  const first = state.page * PAGE_ROWS;
  const rows = state.rows.slice(first, first + PAGE_ROWS);
  byId("series").tBodies[0].replaceChildren(...rows.map(tableRow));
  byId("count").textContent = rows.length
    ? `${rounded(first + 1)}–${rounded(first + rows.length)} of ${rounded(state.rows.length)}`
    : "No series matches.";
  byId("previous").disabled = !first;
  byId("next").disabled = first + PAGE_ROWS >= state.rows.length;
  byId("previous").hidden = byId("next").hidden = state.rows.length <= PAGE_ROWS;
  markChosen();
}

function markChosen() {
  for (const line of byId("series").tBodies[0].rows) {
    if (Number(line.dataset.row) === state.chosen) line.setAttribute("aria-current", "true");
    else line.removeAttribute("aria-current");
  }
}

function advice(row) {
  const value = (column) => table[column]?.[row] ?? null;
  const said = [];
  if (value("order_quantity") > 0) {
    said.push(element("b", "", `Order ${exact(value("order_quantity"))}`), `, to arrive on ${date(value("arrival"))}. `);
  } else if (value("order_quantity") === 0) said.push(element("b", "", "Nothing to order. "));
  if (value("on_hand") === 0) said.push("None is on hand. ");
  else if (value("days_of_cover") !== null) {
    const days = shown("days_of_cover", value("days_of_cover"));
    said.push(`The stock on hand lasts ${days} ${days === "1" ? "day" : "days"}. `);
  }
  if (value("is_short")) said.push(`The chance of running out before an order arrives is ${percent(value("stockout_risk"))}. `);
  if (value("is_lost")) said.push(`An estimated ${amount(value("lost"))} in sales were lost in the last ${span}. `);
  if (value("rule") === "replaced") said.push("Its successor has its sales and its forecast. ");
  else if (!["model", "failed"].includes(value("rule"))) said.push(`A simple forecast (rule ${value("rule")}), not the model's. `);
  return said;
}

function choose(row) {
  state.chosen = row;
  const several = settings.sums.series > 1;
  const about = row ?? (several ? null : 0);
  const sums = { ...settings.sums, change: changeOf(settings.sums.total ?? null, settings.sums.sold) };
  const facts = about === null
    ? ["total", "sold", "change", "safety_stock", ...(sums.lost ? ["lost"] : [])].map((column) => [column, sums[column]])
    : FACTS.map((column) => [column, table[column][about]]).filter(([column, value]) => value || column !== "review_period");
  const title = about === null ? ["All series together"] : [element("bdi", "", table.unique_id[about]), ...tags(about).flatMap((tag) => [" ", tag])];
  byId("name").replaceChildren(...title);
  byId("advice").replaceChildren(...(about === null ? [element("span", "quiet", "Choose a series in the table to see its own.")] : advice(about)));
  byId("facts").replaceChildren(...facts.map(([column, value]) =>
    element("div", "", element("dt", "", COLUMNS[column][0]), element("dd", "", shown(column, value)))));
  byId("back").hidden = row === null;
  byId("detail").classList.toggle("chosen", row !== null);
  byId("detail").setAttribute("aria-busy", "true");
  markChosen();
  drawCharts(about, about === null ? settings.firstDate : table.first_date[about], state.wholePast);
}

function chooseConcern(name) {
  byId("concern").value = name;
  if (name) Object.assign(state, { sort: settings.concerns.find((one) => one.name === name).ranked_by, down: true });
  refresh();
}

function turnPage(by) {
  state.page += by;
  drawRows();
}

byId("series").tHead.append(element("tr", "", ...LISTED.map((column) => {
  const heading = element("th", widthClass(column), element("button", "", COLUMNS[column][0]));
  heading.dataset.sort = column;
  return heading;
})));

document.addEventListener("click", ({ target }) => {
  const { row, concern, sort } = target.closest("[data-row], [data-concern], [data-sort]")?.dataset ?? {};
  if (row) {
    choose(Number(row));
    byId("name").scrollIntoView({ block: "nearest" });
  } else if (concern) {
    for (const control of [byId("search"), ...groupFilters]) control.value = "";
    chooseConcern(concern === byId("concern").value ? "" : concern);
    byId("series").tHead.scrollIntoView({ block: "nearest" });
  } else if (sort) {
    state.down = sort === state.sort ? !state.down : !["unique_id", "days_of_cover"].includes(sort);
    state.sort = sort;
    refresh();
  }
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && state.chosen !== null && choose(null));
for (const control of [byId("search"), ...groupFilters]) control.addEventListener("input", refresh);
byId("concern").addEventListener("input", ({ target }) => chooseConcern(target.value));
byId("previous").addEventListener("click", () => turnPage(-1));
byId("next").addEventListener("click", () => turnPage(1));
byId("back").addEventListener("click", () => choose(null));
byId("range").addEventListener("click", () => {
  state.wholePast = !state.wholePast;
  choose(state.chosen);
});

refresh();
choose(null);
