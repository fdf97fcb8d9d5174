// Filter the claims by verdict.

const verdicts = document.querySelector("#claims form");

function filterClaims() {
  const wanted = verdicts.elements.verdict.value;
  for (const group of document.querySelectorAll("#claims .claims")) {
    const rows = [...group.querySelectorAll("tbody tr")];
    for (const row of rows) {
      row.hidden = wanted !== "" && row.querySelector(".verdict").textContent !== wanted;
    }
    const shown = rows.filter((row) => !row.hidden).length;
    group.querySelector("h3 small").textContent = wanted ? `${shown} of ${rows.length}` : shown;
    if (wanted) group.open = true;
    group.querySelector("table").hidden = shown === 0;
  }
}

verdicts.addEventListener("change", filterClaims);
for (const link of document.querySelectorAll("[data-verdict]")) {
  link.addEventListener("click", () => {
    verdicts.elements.verdict.value = link.dataset.verdict;
    filterClaims();
  });
}
filterClaims();
