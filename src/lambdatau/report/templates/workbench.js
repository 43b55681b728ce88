{
  const form = document.getElementById("what-if"), panel = form.parentElement;
  const filter = document.getElementById("filter");
  const folds = [...document.querySelectorAll("details[id]")];
  let leaving = false;

  // Figures that may no longer hold are dimmed at once.
  const dim = (why) => {
    document.body.classList.add("stale");
    document.getElementById("status").textContent = why;
  };
  const go = (address) => {
    const open = Object.fromEntries(folds.map((fold) => [fold.id, fold.open]));
    const { name, value, type } = document.activeElement;
    const focus = [name, type === "checkbox" && value];
    const view = { down: scrollY, panel: panel.scrollTop, filter: filter.value, open, focus };
    sessionStorage.view = JSON.stringify(view);
    leaving = true;
    dim("Working it out…");
    address === location.pathname + location.search ? location.reload() : location.assign(address);
  };
  const picked = () => {
    const query = new URLSearchParams();
    for (const input of form.querySelectorAll("[name]")) {
      const text = input.value.trim();
      if (input.type === "checkbox" ? input.checked : text && text !== input.placeholder)
        query.append(input.name, input.value);
    }
    return query.size ? `/?${query}` : "/";
  };
  const narrow = () => {
    const wanted = filter.value.trim().toLowerCase();
    for (const list of form.querySelectorAll("details:has(label)")) {
      const labels = [...list.querySelectorAll("label")], more = list.querySelector(".more");
      const picked = (label) => label.matches(".changed, :has(:checked)");
      const found = labels.filter((label) => label.textContent.toLowerCase().includes(wanted));
      // A long list is searched, and not scrolled through.
      const long = more && found.length > 40;
      const shown = new Set(long ? found.filter((label, i) => picked(label) || (wanted && i < 40)) : found);
      for (const label of labels) label.hidden = !shown.has(label);
      if (more) Object.assign(more, { hidden: !long, textContent: `Type a name above to find any of ${found.length - shown.size} more.` });
    }
  };
  const say = (why) => {
    document.getElementById("status").textContent = why;
  };
  const poll = async () => {
    if (leaving) return setTimeout(poll, 400);
    try {
      const stamp = await (await fetch("/stamp")).text();
      if (stamp !== form.dataset.stamp && !leaving) go(location.pathname + location.search);
    } catch {
      if (!leaving) dim("The server has stopped, so this page may be out of date.");
    }
    setTimeout(poll, 400);
  };

  if (sessionStorage.view) {
    const view = JSON.parse(sessionStorage.view), [name, value] = view.focus;
    sessionStorage.removeItem("view");
    filter.value = view.filter;
    narrow();
    for (const fold of folds) if (fold.id !== "warnings") fold.open = view.open[fold.id] ?? fold.open;
    const same = (input) => input.name === name && (!value || input.value === value);
    [...form.querySelectorAll("[name]")].find(same)?.focus({ preventScroll: true });
    panel.scrollTop = view.panel;
    if (!document.querySelector(".problem")) scrollTo(0, view.down);
  }
  narrow();
  filter.addEventListener("input", narrow);
  for (const each of form.querySelectorAll("[data-needs-token]")) each.hidden = !token;
  document.getElementById("download").addEventListener("change", async ({ target }) => {
    const ending = target.value;
    target.value = "";
    say("Making the report…");
    say((await download(ending, location.search)) || "The report is in your downloads.");
  });
  document.querySelector("#keep button")?.addEventListener("click", async () => {
    const [name, initial, yearly] = ["name", "initial", "yearly"].map((key) => document.getElementById(`keep-${key}`).value);
    leaving = true; // or else the saved file would bring this what-if back
    const answer = await post(`keep_picks${location.search}`, { name, cost: { initial, yearly } });
    if (!answer.refused) return go("/");
    leaving = false;
    say(answer.refused);
  });
  // A moment later, so that the focus has moved to where Tab or the click sent it.
  form.addEventListener("change", (event) => event.target.name && setTimeout(() => go(picked())));
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  poll();
}
