// A point's base matrix: as numbers or, if it is large, as a heat map.

const explorer = d3.select("#explorer");
const grouped = d3.format(",");

const baseRows = (base) => base.match(/\[[^[\]]*\]/g).map(items);
const linkTo = (study, table) => `../data/results/${encodeURIComponent(study.name)}/${table}.csv`;
const rounded = (entry, digits) => Number(Number(entry).toPrecision(digits));

// The shade 0 stands for zeros. Larger entries are darker.
const colourOf = (shade) => (shade ? d3.interpolateViridis((SHADES - shade) / (SHADES - 1)) : "#fff");

function showBase(study, { ensemble, heatMap }) {
  const [rows, columns] = [items(ensemble.row_sizes), items(ensemble.col_sizes)];
  explorer.select(".entries").property("hidden", Boolean(heatMap));
  explorer.select(".heat-map").property("hidden", !heatMap);
  explorer.select(".base-help a").attr("href", linkTo(study, "ensemble"));
  const help = explorer.select(".base-help span");
  if (!heatMap) {
    showEntries(baseRows(ensemble.base), rows, columns);
    help.text("Repeat each row and each column as often as its heading says.");
    return;
  }
  showHeatMap(heatMap);
  const isReduced = heatMap.shades.length < rows.length || heatMap.shades[0].length < columns.length;
  help.text(
    `The base has ${grouped(rows.length)} rows and ${grouped(columns.length)} columns. ` +
      `A tile shows ${isReduced ? "the mean of several entries" : "one entry"}, on a log scale, and white is 0.`,
  );
}

function showEntries(base, rows, columns) {
  const table = explorer.select(".base").html("");
  const addRow = (heading, tag, cells) => {
    const row = table.append("tr");
    row.append("th").text(heading);
    for (const cell of cells) row.append(tag).text(cell);
  };
  const times = (size) => `× ${grouped(size)}`;
  addRow("", "th", columns.map(times));
  base.forEach((entries, place) => addRow(times(rows[place]), "td", entries.map((entry) => rounded(entry, 5))));
}

function showHeatMap({ shades, low, high }) {
  const canvas = explorer.select(".heat-map canvas").attr("width", shades[0].length).attr("height", shades.length);
  const pen = canvas.node().getContext("2d");
  for (const [row, line] of shades.entries()) {
    for (const [column, shade] of line.entries()) {
      pen.fillStyle = colourOf(shade);
      pen.fillRect(column, row, 1, 1);
    }
  }
  const scale = d3.range(d3.min(shades.flat().filter(Boolean)), SHADES + 1).map(colourOf);
  explorer.select(".heat-map .scale").style("background", `linear-gradient(to top, ${scale}, ${colourOf(SHADES)})`);
  explorer.select(".heat-map .low").text(rounded(low, 3));
  explorer.select(".heat-map .high").text(rounded(high, 3));
}
