// The address holds what the reader has chosen, as in report.html#explorer?study=growth&across=n.
// So it can be passed on, and Back and Reload return to it. All of it stands after the #, since under
// a blob: address, such as JupyterLab's viewer gives, a page may change nothing else.

const folds = [...document.querySelectorAll("details")];
const loaded = new Promise((resolve) => addEventListener("load", resolve));

// The history keeps which parts are unfolded, and how far the page is scrolled. The browser would
// scroll back too early, while the explorer is empty and the folds have not been restored.
history.scrollRestoration = "manual";
const layout = () => ({ open: folds.map((fold) => fold.open), top: scrollY });
let arriving = 0; // While the page goes to a place, its layout is not the reader's, and is not kept.

// The id of a place on the page, and the choices.
function parsed(hash) {
  const [place, query] = hash.slice(1).split("?");
  return { place, choices: Object.fromEntries(new URLSearchParams(query)) };
}

// The present address with these changes. An empty value is left out.
function addressWith(changes, place) {
  const choices = Object.entries({ ...parsed(location.hash).choices, ...changes });
  const query = String(new URLSearchParams(choices.filter(([, value]) => value)));
  const address = new URL(location.href);
  address.hash = query ? `${place}?${query}` : place;
  return address.href;
}

// Note a change that the page shows already. Back does not undo it.
function remember(changes, place = parsed(location.hash).place) {
  const [address, state] = [addressWith(changes, place), arriving ? history.state : layout()];
  // Browsers limit how often the history may be written.
  if (address === location.href && JSON.stringify(state) === JSON.stringify(history.state)) return;
  history.replaceState(state, "", address);
}

// Make a change that Back undoes.
function visit(changes, place) {
  remember({});
  const address = addressWith(changes, place);
  if (address !== location.href) history.pushState(layout(), "", address);
  return followAddress();
}

async function followAddress() {
  const { choices } = parsed(location.hash);
  filterClaims(choices.verdict);
  try {
    await openView(choices);
  } catch (error) {
    explorer.select(".coverage").text(`The explorer needs a browser from 2023 or later (${error}).`);
  }
}

// Go to the place that the address names, even if it is folded away or the filter hides it.
function showTarget() {
  const target = document.getElementById(parsed(location.hash).place);
  if (!target) return;
  if (target.matches(".claims tr[hidden]")) {
    filterClaims("");
    remember({ verdict: "" });
  }
  target.closest("details")?.setAttribute("open", "");
  target.scrollIntoView();
  target.tabIndex = -1; // So that Tab goes on from there.
  target.focus({ preventScroll: true });
}

// A link within the page may also choose a verdict, or open a study as its figure shows it.
async function followLink(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const { place, choices } = parsed(event.currentTarget.getAttribute("href"));
  await visit(choices.study ? { ...NO_AXES, ...wholeStudy(choices.study) } : choices, place);
  showTarget();
}

// Show a place in the history. One without a state is new: its address was typed, or came from elsewhere.
async function arrive(state) {
  arriving += 1;
  await Promise.all([followAddress(), loaded]);
  if (state) {
    folds.forEach((fold, place) => (fold.open = state.open[place]));
    scrollTo(0, state.top);
  } else {
    showTarget();
  }
  arriving -= 1;
  remember({});
}

for (const link of document.querySelectorAll("a[href^='#']")) link.addEventListener("click", followLink);
for (const fold of folds) fold.addEventListener("toggle", () => remember({}));
addEventListener("popstate", ({ state }) => arrive(state));

// The position is kept once scrolling has paused, and before the page is left.
let pause;
addEventListener("scroll", () => {
  clearTimeout(pause);
  pause = setTimeout(() => remember({}), 200);
});
addEventListener("beforeunload", () => remember({}));

if (matchMedia("(max-width: 52rem)").matches) {
  for (const fold of folds) fold.open = false;
}
arrive(history.state);
