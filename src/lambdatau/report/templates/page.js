// Sorting: up, down, then as it was. Cells with no number go last either way.
const inOrder = new Intl.Collator("en", { numeric: true }).compare;
const numberIn = (text) => parseFloat(text.replaceAll(",", "").replace("infinite", "Infinity"));
for (const table of document.querySelectorAll(".table table")) {
  const body = table.tBodies[0], original = [...body.rows];
  table.tHead.addEventListener("keydown", (event) => event.key === "Enter" && event.target.click());
  table.tHead.addEventListener("click", (event) => {
    const heading = event.target.closest("th");
    if (!heading) return;
    const way = { ascending: "descending", descending: null }[heading.getAttribute("aria-sort")];
    const sign = way ? -1 : 1, numeric = heading.matches(".n");
    for (const each of heading.parentElement.cells) each.removeAttribute("aria-sort");
    const rows = original.map((row) => {
      const text = row.cells[heading.cellIndex].textContent;
      return [numeric ? numberIn(text) : text, row];
    });
    if (way !== null) {
      heading.setAttribute("aria-sort", way ?? "ascending");
      const byNumber = (a, b) => isNaN(a) - isNaN(b) || sign * ((a > b) - (a < b));
      rows.sort(([a], [b]) => (numeric ? byNumber(a, b) : sign * inOrder(a, b)));
    }
    for (const [, row] of rows) body.append(row);
  });
}

// In a notebook's frame, a plain link would load the notebook itself.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  const target = link && !event.defaultPrevented && document.getElementById(link.hash.slice(1));
  if (!target) return;
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details"))
    fold.open = true;
  document.querySelector(".reached")?.classList.remove("reached");
  target.classList.add("reached");
  if (location.protocol !== "about:") return;
  event.preventDefault();
  target.scrollIntoView();
});

// Paper cannot be clicked or scrolled.
let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll("main details:not([open], .basis)")];
  for (const fold of openedForPrint) fold.open = true;
  const paper = 650; // pixels across A4 or Letter
  for (const wide of document.querySelectorAll(".table table, .tree .sheet")) {
    wide.classList.add("measured");
    wide.style.setProperty("--to-fit", Math.min(1, paper / wide.offsetWidth));
    wide.classList.remove("measured");
  }
});
addEventListener("afterprint", () => openedForPrint.forEach((fold) => (fold.open = false)));
