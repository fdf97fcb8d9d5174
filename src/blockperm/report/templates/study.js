// A study's rows, and what can be plotted from them. Cells stay text, exactly as in the CSV.

const number = (cell) => (cell ? Number(cell) : NaN);

// The items of a JSON list of numbers, as they are spelt. Parsing would turn 1.0 into 1.
const items = (list) => list.match(/[^\s[\],]+/g);
const hasBlocks = ({ row_sizes, col_sizes }) => items(row_sizes + col_sizes).some((size) => size !== "1");

// What a ratio can be divided by: the line, or one of the LAWS, which the page lists before this
// script. `value` and `error` start the names of columns. A point is hollow if the column `doubt` says
// that it is outside the range of `law`. For the line, that is the range of the leading law.
const LEADING = LAWS.find(({ key }) => key === "leading");
const BASELINES = {
  line: { title: "the line", value: "all_one_log_ratio_", law: LEADING.title, doubt: LEADING.doubt },
  ...Object.fromEntries(LAWS.map((law) => [law.key, { ...law, law: law.title }])),
};

// A ratio that was measured by random sampling, because the exact one is out of reach. The standard
// error of its log is its relative error.
function sampledRatio({ comparison }, { name }) {
  const log = comparison[`sampled_log_ratio_${name}`];
  if (!log) return undefined;
  return { log: number(log), relativeError: number(comparison[`sampled_standard_error_${name}`]) };
}

// The exact or the sampled ratio, over the baseline. An estimate is made from a law, so it is no
// evidence for one, and has no height.
function heightOf(matrix, series, { value, error }) {
  const { comparison, predictions } = matrix;
  const { name } = series;
  const sampled = sampledRatio(matrix, series);
  if (sampled) return Math.exp(sampled.log - number(predictions[value + name]));
  if (error) return Math.exp(number(comparison[error + name]));
  return number(comparison[`ratio_${name}`]) / number(comparison[`all_one_ratio_${name}`]);
}

// A matrix whose family is empty goes by its label.
const familyOf = ({ ensemble }) => ensemble.family || ensemble.label;

const AXES = {
  permanent: { title: "log₁₀ permanent", value: (row) => number(row.log_perm) / Math.LN10 },
  rho: { title: "ρ₂", value: (row) => number(row.rho_2) },
  n: { title: "the size n", log: true, value: (row) => number(row.n) },
  gap: { title: "n(1 − ρ₂)", log: true, value: (row) => number(row.n) * (1 - number(row.rho_2)) },
  instance: { title: "the instance", value: (row) => number(row.instance) },
};

// Okabe and Ito's colours, with the markers of Fig. 1 first.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
const SYMBOLS = ["Triangle", "Circle", "Square", "Diamond", "Cross", "Star", "Wye"];

function seriesOf(name, place) {
  const degree = name === "bethe" ? null : Number(name.replace("degree", ""));
  return {
    name,
    degree,
    title: degree ? `degree-${degree}` : "Bethe",
    colour: COLOURS[place % COLOURS.length],
    symbol: d3.symbol().type(d3[`symbol${SYMBOLS[place % SYMBOLS.length]}`]),
  };
}

async function loadStudy(name) {
  const packed = document.querySelector(`script[data-study="${CSS.escape(name)}"]`).textContent;
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { total, columns, matrices } = await new Response(stream).json();
  const named = ({ cells, heatMap }) => {
    const rows = Object.entries(columns).map(([table, names], place) => [
      table,
      Object.fromEntries(d3.zip(names, cells[place])),
    ]);
    return { ...Object.fromEntries(rows), heatMap };
  };
  const series = columns.comparison
    .filter((column) => column.startsWith("ratio_"))
    .map((column, place) => seriesOf(column.replace("ratio_", ""), place));
  return { name, total, series, tables: Object.keys(columns), matrices: matrices.map(named) };
}

// The axes on which a study opens. Matrices without blocks are shown against the spanning-tree law.
// Random matrices that are mostly too small for the leading law are shown against the line, as in Fig. 1.
// Any other study is shown against the leading law: over n if that varies, and otherwise over ρ₂.
function openingView({ matrices, series }) {
  const rows = matrices.map(({ comparison }) => comparison);
  const distinct = (axis) => new Set(rows.map((row) => AXES[axis].value(row).toFixed(2))).size;
  const has = (key) =>
    d3.cross(matrices, series).some(([matrix, one]) => Number.isFinite(heightOf(matrix, one, BASELINES[key])));
  const random = matrices.every(({ ensemble }) => ensemble.seed);
  const tooSmall = random && 2 * rows.filter((row) => row.doubt).length > rows.length;
  const noBlocks = !matrices.some(({ ensemble }) => hasBlocks(ensemble));
  const treesInRange = matrices.some(({ predictions }) => predictions[BASELINES.trees.doubt] === "");
  let baseline = tooSmall || !has("leading") ? "line" : "leading";
  if (noBlocks && treesInRange && has("trees")) baseline = "trees";

  if (distinct("n") === 1) {
    const likeFig1 = baseline === "line" && rows.every((row) => row.log_perm);
    return { baseline, across: likeFig1 ? "permanent" : "rho" };
  }
  if (!random && has("leading") && distinct("rho") > distinct("n")) return { baseline, across: "gap" };
  const [least, greatest] = d3.extent(rows, AXES.n.value);
  return { baseline, across: "n", distance: baseline === "leading" && greatest >= 100 * least };
}
