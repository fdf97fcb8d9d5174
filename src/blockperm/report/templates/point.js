// All about one point: its matrix, its seed, its command and its rows.

const MOST_TYPES_DRAWN = 40;
const TOO_LONG = "too long for this page: see the file";

const explorer = d3.select("#explorer");
const grouped = d3.format(",");

// The items of a JSON list of numbers, as they are spelt. Parsing would turn 1.0 into 1.
const items = (list) => list.match(/[^\s[\],]+/g);
const baseRows = (base) => base.match(/\[[^[\]]*\]/g).map(items);
const quoted = (text) => (/^[\w,./]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

// Enough digits to show how far a value is from 1.
function nearOne(value) {
  const zeros = Math.floor(-Math.log10(Math.abs(value - 1)));
  return value.toPrecision(value === 1 ? 5 : Math.max(5, Math.min(16, zeros + 4)));
}

// A base that is too long for the page is read from the study's table.
function commandFor(study, ensemble, degree) {
  const source = ensemble.base
    ? ["printf '%s\\n'", ...baseRows(ensemble.base).map((row) => quoted(row.join(" ")))].join(" \\\n  ")
    : `python -c 'import json, sys
from blockperm.studies.tables import read_table
row = next(r for r in read_table(sys.argv[1]) if r["instance"] == sys.argv[2])
for entries in json.loads(row["base"]): print(*entries)
' ${quoted(`data/results/${study.name}/ensemble.csv`)} ${quoted(ensemble.instance)}`;
  const sizes = (side) => quoted(items(ensemble[`${side}_sizes`]).join(","));
  const further = degree > 2 ? ` --degree ${degree}` : "";
  return `${source} |\n  blockperm compute - --rows ${sizes("row")} --cols ${sizes("col")}${further}`;
}

function showBase(ensemble) {
  const table = explorer.select(".base").html("");
  const [rows, columns] = [items(ensemble.row_sizes), items(ensemble.col_sizes)];
  const help = explorer.select(".base-help");
  const shape = `The base has ${grouped(rows.length)} rows and ${grouped(columns.length)} columns`;
  if (!ensemble.base) return help.text(`${shape}, and is ${TOO_LONG} ensemble.csv.`);
  const first = (list) => list.slice(0, MOST_TYPES_DRAWN);
  const addRow = (heading, tag, cells) => {
    const row = table.append("tr");
    row.append("th").text(heading);
    for (const cell of first(cells)) row.append(tag).text(cell);
  };
  const times = (size) => `× ${grouped(size)}`;
  addRow("", "th", columns.map(times));
  first(baseRows(ensemble.base)).forEach((entries, place) =>
    addRow(times(rows[place]), "td", entries.map((entry) => Number(Number(entry).toPrecision(5)))),
  );
  const cut = Math.max(rows.length, columns.length) > MOST_TYPES_DRAWN;
  return help.text(
    "Repeat each row and each column as often as its heading says. Entries are rounded here." +
      (cut ? ` ${shape}; at most ${MOST_TYPES_DRAWN} of each are drawn.` : ""),
  );
}

function showRows(study, matrix) {
  for (const [name, row] of Object.entries(matrix)) {
    const table = explorer.select(`[data-table=${name}]`);
    table.select("a").attr("href", `../data/results/${encodeURIComponent(study.name)}/${name}.csv`);
    const body = table.select("tbody").html("");
    for (const [column, cell] of Object.entries(row)) {
      const line = body.append("tr");
      line.append("th").attr("scope", "row").text(column);
      line.append("td").append("div").classed("omitted", cell === null).text(cell ?? TOO_LONG);
    }
  }
}

function showPoint(study, baseline, { matrix, series, height, doubt }) {
  const { ensemble, comparison } = matrix;
  const ratio = number(comparison[`ratio_${series.name}`]);
  explorer.select("[name=instance]").property("value", ensemble.instance);
  explorer.select(".reading").text(
    Number.isFinite(height)
      ? `The ${series.title} ratio is ${ratio.toPrecision(7)}, which is ${nearOne(height)} times ${baseline.title}.`
      : `This matrix has no finite ${series.title} ratio over ${baseline.title}.`,
  );
  const facts = explorer.select(".facts").html("");
  for (const [name, value] of [
    ["label", ensemble.label],
    ["n", grouped(ensemble.n)],
    ["ρ₂", comparison.rho_2 ? nearOne(number(comparison.rho_2)) : "none"],
    ["seed", ensemble.seed || "none: the matrix is given"],
    ["in range", doubt ? `no: ${doubt}` : "yes"],
    ...(comparison.missing ? [["empty cells", comparison.missing]] : []),
  ]) {
    facts.append("dt").text(name);
    facts.append("dd").text(value);
  }
  explorer.select(".range-help").property("hidden", !doubt);
  showBase(ensemble);
  explorer.select(".command").text(commandFor(study, ensemble, series.degree));
  explorer.select("button").text("Copy");
  explorer.select(".command-help").text(
    `Paste it into a shell where blockperm is installed${ensemble.base ? "" : ", in the run's folder"}. ` +
      "The result is in the column “ratio”.",
  );
  showRows(study, matrix);
}

explorer.select("button").on("click", async function copy() {
  const command = explorer.select(".command").node();
  getSelection().selectAllChildren(command);
  try {
    await navigator.clipboard.writeText(command.textContent);
    this.textContent = "Copied";
  } catch {
    this.textContent = "Selected: press Ctrl+C";
  }
});
