for (const tree of document.querySelectorAll(".tree")) {
  const view = tree.querySelector(".view");
  const status = tree.querySelector("[role=status]");
  let zoom = 1, query = "", at = -1;

  const centre = (head, alsoDown) => {
    const box = head.querySelector(".box").getBoundingClientRect();
    const frame = view.getBoundingClientRect();
    view.scrollLeft += box.left + box.width / 2 - frame.left - frame.width / 2;
    if (alsoDown) view.scrollTop += box.top - frame.top - Math.min(frame.height / 4, 120);
  };
  const reveal = (head) => {
    for (let fold = head.closest("details"); fold; fold = fold.parentElement.closest("details"))
      fold.open = true;
    tree.querySelector(".found")?.classList.remove("found");
    head.classList.add("found");
    centre(head, true);
    view.scrollIntoView({ block: "nearest" });
  };
  const top = () => centre(view.querySelector(".head"), true);
  const scale = (factor) => {
    zoom = Math.min(2, Math.max(0.1, zoom * factor));
    for (const sheet of view.children) sheet.style.zoom = zoom;
  };
  const actions = {
    unfold: () => view.querySelectorAll("details").forEach((fold) => (fold.open = true)),
    fold: () => view.querySelectorAll("details details").forEach((fold) => (fold.open = false)),
    smaller: () => scale(0.8),
    larger: () => scale(1.25),
  };

  tree.addEventListener("click", (event) => {
    const button = event.target.closest("button"), link = event.target.closest("a");
    const head = event.target.closest("summary");
    if (button) {
      actions[button.dataset.act]();
      const found = tree.querySelector(".found");
      found && button.dataset.act !== "fold" ? centre(found, true) : top();
    } else if (link) {
      event.preventDefault();
      reveal(tree.querySelector(link.getAttribute("href")).closest(".head"));
    } else if (head) {
      // Folding moves everything sideways; keep the clicked gate under the pointer.
      event.preventDefault();
      const box = head.querySelector(".box"), before = box.getBoundingClientRect().left;
      head.parentElement.open = !head.parentElement.open;
      view.scrollLeft += box.getBoundingClientRect().left - before;
    }
  });
  tree.querySelector("input").addEventListener("keydown", (event) => {
    const wanted = event.target.value.trim().toLowerCase();
    if (event.key !== "Enter" || !wanted) return;
    const text = (element) => element?.textContent.toLowerCase();
    const inexact = (box) => text(box.querySelector("b")) !== wanted;
    const hits = [...view.querySelectorAll(".box")]
      .filter((box) => text(box).includes(wanted))
      .sort((a, b) => inexact(a) - inexact(b));
    at = wanted === query ? (at + 1) % hits.length : 0;
    query = wanted;
    status.textContent = hits.length ? `${at + 1} of ${hits.length}` : "Not found.";
    if (hits.length) reveal(hits[at].parentElement);
  });
  scale(Math.max(0.6, view.clientWidth / (view.scrollWidth + 1)));
  top();
}
