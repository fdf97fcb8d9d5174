// All about one point: its ratio, its seed, its command and its rows.

const TOO_LONG = "too long for this page: see the file";

const quoted = (text) => (/^[\w,./]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

const short = (value, digits) => value.toPrecision(digits).replaceAll("-", "−");

// A value in a few digits, which still show how far it is from 1.
function nearOne(value) {
  const gap = Math.abs(value - 1);
  if (!(0 < gap && gap < 1e-3)) return short(value, 5);
  return `1\u00a0${value < 1 ? "−" : "+"}\u00a0${gap.toExponential(2).replace("-", "−")}`;
}

// A base that is too long for the page is read from the study's table.
function commandFor(study, ensemble, degree, sampled) {
  const source = ensemble.base
    ? ["printf '%s\\n'", ...baseRows(ensemble.base).map((row) => quoted(row.join(" ")))].join(" \\\n  ")
    : `python -c 'import json, sys
from blockperm.storage.tables import read_table
row = next(r for r in read_table(sys.argv[1]) if r["instance"] == sys.argv[2])
for entries in json.loads(row["base"]): print(*entries)
' ${quoted(`data/results/${study.name}/ensemble.csv`)} ${quoted(ensemble.instance)}`;
  const sizes = (side) => quoted(items(ensemble[`${side}_sizes`]).join(","));
  const words = ["blockperm compute -"];
  if (hasBlocks(ensemble)) words.push(`--rows ${sizes("row")} --cols ${sizes("col")}`);
  if (degree > 2) words.push(`--degree ${degree}`);
  if (sampled) words.push(`--sample --populations ${POPULATIONS[study.name]}`);
  return `${source} |\n  ${words.join(" ")}`;
}

function showRows(study, matrix) {
  for (const name of study.tables) {
    const table = explorer.select(`[data-table=${name}]`);
    table.select("a").attr("href", linkTo(study, name));
    const body = table.select("tbody").html("");
    for (const [column, cell] of Object.entries(matrix[name])) {
      const line = body.append("tr");
      line.append("th").attr("scope", "row").text(column);
      line.append("td").append("div").classed("omitted", cell === null).text(cell ?? TOO_LONG);
    }
  }
}

// What is known of a point's ratio: it is exact, sampled, estimated by a law, or missing.
function reading(baseline, { matrix, series, sampled, height, bar }) {
  const { comparison } = matrix;
  const subject = `the ${series.title} ratio`;
  if (sampled) {
    const ratio = Math.exp(sampled.log);
    const value = withError(ratio, ratio * sampled.relativeError);
    const against = Number.isFinite(height) ? `, which is ${withError(height, bar)} times ${baseline.title}` : "";
    return `${subject} is sampled, not exact: ${value} (one standard error)${against}.`;
  }
  const ratio = number(comparison[`ratio_${series.name}`]);
  if (Number.isFinite(height)) {
    return `${subject} is ${short(ratio, 7)}, which is ${nearOne(height)} times ${baseline.title}.`;
  }
  if (Number.isFinite(ratio)) return `${subject} is ${short(ratio, 7)}, but ${baseline.title} has no finite value here.`;
  const estimate = Math.exp(number(comparison[`estimated_log_ratio_${series.name}`]));
  if (Number.isFinite(estimate)) {
    const { title } = BASELINES[comparison.estimated_by];
    return `${subject} is out of reach, and is not drawn. By ${title}, it is estimated at ${short(estimate, 4)}.`;
  }
  return `${subject} has no finite value.`;
}

// A value with its error, both rounded to the error's second digit.
function withError(value, error) {
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(decimals)}\u00a0±\u00a0${error.toFixed(decimals)}`;
}

function showPoint(study, baseline, point) {
  const { matrix, series, sampled, doubt } = point;
  const { ensemble, comparison } = matrix;
  explorer.select("[name=instance]").property("value", ensemble.instance);
  const which = `Instance ${ensemble.instance}, with n\u00a0=\u00a0${grouped(ensemble.n)}`;
  explorer.select(".reading").text(`${which}: ${reading(baseline, point)}`);
  const likelyError = matrix.predictions[baseline.likelyError];
  const facts = explorer.select(".facts").html("");
  for (const [name, value] of [
    ["label", ensemble.label],
    ["family", ensemble.family !== ensemble.label && ensemble.family],
    ["ρ₂", comparison.rho_2 ? nearOne(number(comparison.rho_2)) : "none"],
    ["seed", ensemble.seed || "none: the matrix is given"],
    ["in range", doubt ? `no: ${doubt}` : "yes"],
    ["likely error", likelyError && `${short(number(likelyError), 2)} in the log of ${baseline.title}`],
    ["empty cells", comparison.missing],
    ["not sampled", comparison.sampling_doubt],
  ]) {
    if (!value) continue;
    facts.append("dt").text(name);
    facts.append("dd").text(value);
  }
  explorer.select(".range-help").property("hidden", !doubt);
  showBase(study, matrix);
  explorer.select(".command").text(commandFor(study, ensemble, series.degree, sampled));
  explorer.select("button").text("Copy");
  explorer.select(".command-help").text(
    `Paste it into a shell where blockperm is installed${ensemble.base ? "" : ", in the run's folder"}. ` +
      `The result is in the column “${sampled ? "sampled ratio (not exact)" : "ratio"}”.` +
      (sampled ? " On another machine, it may differ by a standard error or two." : ""),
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
