// Sends each edit to the server, one at a time, and shows what comes back.

const editor = {
  state: { stamp: "" },
  study: { items: [], settings: {}, parameters: [] },
  queue: Promise.resolve(),
  clipboard: null,
  problems: ["", []],

  say(text, refused = false) {
    Object.assign(document.getElementById("message"), { textContent: text, className: refused ? "refused" : "" });
  },

  // `data` may be a function, which is called when the requests before it are done.
  send(action, data = {}) {
    return (this.queue = this.queue.then(async () => {
      const answer = await post(action, typeof data === "function" ? data() : data);
      if (answer.refused) this.say(answer.refused, true);
      else this.take(answer);
      if (this.lost && !answer.refused) this.say("");
      this.lost = answer.lost;
      return answer;
    }));
  },

  async edit(command, given = {}) {
    const answer = await this.send("edit", () => ({ stamp: this.state.stamp, command, arguments: typeof given === "function" ? given() : given }));
    return answer.refused;
  },

  // A field may be left while the item's new name is still on its way.
  nameNow(name) {
    return this.lastRename?.[0] === name && !drawing.items.has(name) ? this.lastRename[1] : name;
  },

  async rename(name, text) {
    const refused = await this.edit("rename", () => {
      this.renamed = [name, text.trim().normalize()];
      return { name: this.nameNow(name), new: text };
    });
    this.renamed = null;
    return refused;
  },

  take(answer) {
    const first = !this.state.stamp, fresh = answer.stamp !== this.state.stamp;
    this.state = answer;
    document.getElementById("file").textContent = document.title = answer.file;
    document.getElementById("saved").textContent = !answer.unsaved ? "saved" : answer.changed_on_disk ? "not saved, and the file has changed on disk" : "not saved";
    for (const [name, can] of Object.entries({ undo: answer.can_undo, redo: answer.can_redo, keep: answer.unsaved }))
      document.querySelector(`[data-do=${name}]`).disabled = !can;
    if (answer.done) this.say(answer.done);
    if (!answer.study) return;
    this.study = answer.study;
    if (answer.done === "Undone.") panel.way = null;
    if (this.renamed) {
      const [old, name] = (this.lastRename = this.renamed);
      drawing.unfolded.set(JSON.stringify([name]), drawing.unfolded.get(JSON.stringify([old])));
      if (drawing.selected?.name === old) drawing.selected.name = name;
    }
    drawing.lastSeen = answer.selected ? null : drawing.selected?.box?.getBoundingClientRect();
    drawing.cut = this.clipboard?.cut ? (this.clipboard = null) : null;
    drawing.load(this.study.items);
    drawing.draw();
    this.select((answer.selected && drawing.at(answer.selected)) ?? (first ? drawing.roots[0] : drawing.selected));
    if (first) this.zoomBy(Math.max(0.7, drawing.view.clientWidth / drawing.view.scrollWidth)), drawing.view.focus();
    if (fresh) this.workOut(answer.stamp);
  },

  // Figures that may no longer hold are dimmed at once, and dropped if the study has errors.
  async workOut(stamp) {
    const show = (...lines) => {
      document.getElementById("verdict").replaceChildren(...lines.map(([className, text]) => element("p", { className }, text)));
      document.body.classList.remove("stale-verdict");
    };
    const list = (...problems) => panel.showProblems(...(this.problems = problems), this.goTo);
    document.body.classList.add("stale", "stale-verdict");
    const figures = await post("figures");
    if (this.state.stamp !== stamp || figures.stamp !== stamp) return;
    drawing.notes = new Map(figures.notes);
    drawing.wrong = new Set(figures.errors.map((each) => each.item));
    drawing.marked = new Set();
    this.redraw();
    document.body.classList.remove("stale");
    const count = figures.errors.length;
    list("To be put right", figures.errors);
    if (count) return show(["verdict missed", `No results yet: ${count === 1 ? "one thing has" : `${count} things have`} to be put right. See the list at the right.`]);
    const found = await post("verdict");
    if (this.state.stamp !== stamp || found.stamp !== stamp) return;
    drawing.marked = new Set(found.marked);
    this.redraw();
    list("Warnings", found.warnings ?? []);
    const verdict = found.verdict.map(([text, urgent]) => [urgent ? "verdict missed" : "verdict", text]);
    const changes = this.state.changes.map((each) => ["assumption", `The figures include --set ${each}`]);
    show(...verdict, ...(found.assumptions ?? []).map((text) => ["assumption", text]), ...changes, ["verdict plain", found.legend ?? ""]);
  },

  // A box that is replaced under the pointer would lose its click or its drag.
  redraw() {
    this.redrawLater = this.pressed;
    if (!this.pressed) drawing.draw();
  },

  select(node) {
    drawing.select(node);
    panel.show(this);
    panel.showProblems(...this.problems, this.goTo);
  },

  goTo(name) {
    editor.select(drawing.homes.get(name));
    drawing.centre(drawing.selected);
  },

  // The gate that takes a new input: the one given, or else the gate of the event that is given.
  gateOf(node) {
    return node && (node.within ?? (node.item?.logic ? [node.item.name] : node.parent?.within));
  },

  unusedName(stem) {
    let number = 1;
    while (drawing.items.has(`${stem}_${number}`)) number++;
    return `${stem}_${number}`;
  },

  async add(section, under) {
    const what = section === "gates" ? "gate" : "event";
    const send = ({ name }) => this.edit("add", { section, name, under: under ?? null });
    if (await ask(under ? `New ${what} under ${under[0]}` : `New ${what}`, "", { name: ["Name", this.unusedName(what)] }, { add: "Add" }, send))
      section === "gates" ? drawing.view.focus() : panel.focus("failure_rate");
  },

  place(node, target, reuse) {
    const under = this.gateOf(target), beside = target && !target.logic && !target.item?.logic;
    if (!under) return this.say("Choose a gate to put it under.", true);
    if (reuse) return node.name ? this.edit("reuse", { name: node.name, under }) : this.say("Only a gate with a name can be reused.", true);
    return this.edit("move", { at: node.position, under, index: beside ? target.position.at(-1) : null });
  },

  fold(node) {
    if (node.item?.logic && !node.logic) return this.goTo(node.name);
    drawing.unfolded.set(node.key, !drawing.unfolded.get(node.key));
    drawing.draw(node);
    this.select(node);
  },

  async save() {
    panel.form.contains(document.activeElement) && commit(document.activeElement);
    let answer = await this.send("save");
    while (answer.conflict) {
      const { seen, clashes } = answer.conflict;
      const text = clashes.length ? `Both you and the other program changed ${clashes.join(", ")}, so the two cannot be merged.` : "Your edits and the other changes do not touch each other.";
      const buttons = { ...(clashes.length ? {} : { both: "Keep both" }), theirs: "Load the file and drop my edits", mine: "Overwrite the file with my version" };
      const send = async (_, choice) => (answer = await this.send("save", { choice, seen })).refused;
      if (!(await ask("The file has changed on disk", `Nothing has been overwritten. ${text}`, {}, buttons, send))) return false;
    }
    return !answer.refused;
  },

  // A report names the files that it rests on, so it is made from saved files only.
  async saved() {
    await this.queue;
    if (!this.state.unsaved) return true;
    return (await ask("Save first?", "A report is made from the saved files.", {}, { save: "Save and go on" }, () => "")) && this.save();
  },

  actions: {
    save: () => editor.save(),
    undo: () => editor.edit("undo"),
    redo: () => editor.edit("redo"),
    addEvent: () => editor.add("components", editor.gateOf(drawing.selected)),
    addGate: () => editor.add("gates", editor.gateOf(drawing.selected)),
    addTop: () => editor.add("gates", null),
    addParameter: () =>
      ask("New parameter", "", { key: ["Name"], text: ["Value"] }, { add: "Add" }, (given) => editor.edit("set_setting", given)),
    reuse() {
      const under = editor.gateOf(drawing.selected);
      if (!under) return editor.say("Select a gate first.", true);
      const text = "It is the same event or gate in every place, and not a copy.";
      ask(`Reuse under ${under[0]}`, text, { name: ["Name", "", [...drawing.items.keys()]] }, { reuse: "Reuse" }, ({ name }) => editor.edit("reuse", { name, under }));
    },
    cut: () => editor.actions.copy(true),
    copy(cut = false) {
      if (!drawing.selected) return;
      editor.clipboard = { node: drawing.selected, cut };
      drawing.cut = cut ? drawing.selected.key : null;
      drawing.draw();
      editor.say(`Select a gate and paste, to ${cut ? "move" : "reuse"} it there.`);
    },
    paste: () => (editor.clipboard ? editor.place(editor.clipboard.node, drawing.selected, !editor.clipboard.cut) : editor.say("Cut or copy something first.", true)),
    remove: () => drawing.selected && editor.edit("delete", () => ({ at: drawing.selected?.position })),
    deselect: () => editor.select(null),
    keep() {
      const text = "The study goes back to how it was saved. The edits since then become one of its alternatives, which the report compares.";
      const fields = { name: ["Name"], initial: ["Cost at the start"], yearly: ["Cost each year"] };
      const send = async ({ name, ...cost }) => (await editor.send("keep_edits", () => ({ stamp: editor.state.stamp, name, cost }))).refused;
      ask("Keep the edits as an alternative", text, fields, { keep: "Keep" }, send);
    },
    report: async () => (await editor.saved()) && location.assign("/"),
    smaller: () => editor.zoomBy(0.8),
    larger: () => editor.zoomBy(1.25),
    fit: () => editor.zoomBy(drawing.view.scrollWidth > drawing.view.clientWidth ? drawing.view.clientWidth / drawing.view.scrollWidth : Math.max(1, 1 / drawing.zoom)),
    help: () => document.getElementById("help").showModal(),
  },

  zoomBy(factor) {
    drawing.zoom = Math.min(2, Math.max(0.2, drawing.zoom * factor));
    drawing.draw();
    drawing.centre(drawing.selected ?? drawing.roots[0]);
  },
};

async function commit(input) {
  if (panel.replacing || !input.send || input.value === (input.sent ?? input.defaultValue)) return;
  input.sent = input.value;
  if (!(await input.send())) return;
  input.matches("select") ? panel.show(editor) : input.setAttribute("aria-invalid", "true");
}
panel.form.addEventListener("focusout", (event) => event.target.matches("select") || commit(event.target));
// Arrow keys step through a list, and the focus must stay there. A choice by mouse is final.
for (const name of ["keydown", "mousedown"]) document.addEventListener(name, (event) => (panel.byKey = Boolean(event.key?.startsWith("Arrow"))), true);
panel.form.addEventListener("change", ({ target }) => {
  if (!target.matches("select")) return;
  commit(target);
  if (target.name === "kind" && !panel.byKey) drawing.view.focus();
});
panel.form.addEventListener("mousedown", ({ target }) => (panel.clicked = target));
panel.form.addEventListener("focusout", ({ target }) => target === panel.clicked && (panel.clicked = null));
panel.form.addEventListener("submit", (event) => event.preventDefault());
panel.form.addEventListener("keydown", (event) => {
  const input = event.target, ends = input.matches("input") || (input.name !== "requirements" && !event.shiftKey);
  // These stay commands. So do the arrows, where the list was opened by mouse and closed unchanged.
  const stray = input === panel.clicked && input.matches("select") && event.key.startsWith("Arrow");
  if (stray || (input.name === "kind" && /^[egu]$/i.test(event.key))) drawing.view.focus();
  if (event.key === "Escape" && "defaultValue" in input) input.value = input.sent ?? input.defaultValue;
  if (event.key === "Escape" || (event.key === "Enter" && ends)) event.preventDefault(), drawing.view.focus();
});

document.addEventListener("click", (event) => {
  const action = event.target.closest("[data-do]")?.dataset.do;
  if (action) drawing.view.focus(), editor.actions[action]();
});
document.getElementById("download").addEventListener("change", async ({ target }) => {
  const ending = target.value;
  target.value = "";
  drawing.view.focus();
  if (!(await editor.saved())) return;
  editor.say("Making the report…");
  const refused = await download(ending);
  editor.say(refused || "The report is in your downloads.", Boolean(refused));
});
document.getElementById("search").addEventListener("keydown", (event) => {
  if (event.key === "Escape") event.preventDefault(), drawing.view.focus();
  const wanted = event.target.value.trim().toLowerCase();
  if (event.key !== "Enter" || !wanted) return;
  const hits = drawing.matches(wanted), index = wanted === editor.sought ? (hits.indexOf(drawing.selected) + 1) % hits.length : 0;
  editor.sought = wanted;
  editor.say(hits.length ? `${index + 1} of ${hits.length}. Enter finds the next, and Escape goes back to the drawing.` : "Not found.", !hits.length);
  if (hits.length) editor.select(hits[index]), drawing.centre(hits[index]);
});

{
  const { view } = drawing, nodeAt = (event) => event.target.closest?.(".head")?.firstChild.node;
  const release = () => setTimeout(() => ((editor.pressed = false), editor.redrawLater && editor.redraw()));
  let dragged = null;
  view.addEventListener("mousedown", () => (editor.pressed = true));
  for (const name of ["mouseup", "dragend"]) document.addEventListener(name, release);
  view.addEventListener("click", (event) => (event.target.closest("[data-act]") ? editor.fold(nodeAt(event)) : editor.select(nodeAt(event))));
  view.addEventListener("dblclick", (event) => event.target.closest(".box") && panel.focus("name"));
  view.addEventListener("dragstart", (event) => {
    dragged = nodeAt(event);
    event.dataTransfer.setData("text/plain", dragged.name);
  });
  view.addEventListener("dragover", (event) => {
    const target = nodeAt(event);
    view.querySelector(".target")?.classList.remove("target");
    if (!dragged || !target || target === dragged) return;
    event.preventDefault();
    target.box.classList.add("target");
  });
  view.addEventListener("drop", (event) => {
    event.preventDefault();
    editor.place(dragged, nodeAt(event), event.ctrlKey || event.altKey || event.metaKey);
  });
  view.addEventListener("dragend", () => ((dragged = null), view.querySelector(".target")?.classList.remove("target")));
}

document.addEventListener("keydown", (event) => {
  if (document.querySelector("dialog[open]") || event.defaultPrevented) return;
  const { actions } = editor, node = drawing.selected, control = event.ctrlKey || event.metaKey;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const reorder = (step) => node?.parent && editor.edit("move", () => {
    const { position } = drawing.selected;
    return { at: position, under: position.slice(0, -1), index: position.at(-1) + step };
  });
  let action = control && key === "s" ? actions.save : null;
  if (!action && document.activeElement.matches("input, textarea")) return;
  if (key === "Escape" && document.activeElement.matches("select")) return drawing.view.focus();
  if (control) action ??= { z: event.shiftKey ? actions.redo : actions.undo, y: actions.redo, x: actions.cut, c: () => actions.copy(), v: actions.paste }[key];
  else if (document.activeElement !== drawing.view || event.altKey) return;
  else if (key.startsWith("Arrow"))
    action = event.shiftKey ? { ArrowLeft: () => reorder(-1), ArrowRight: () => reorder(1) }[key] : () => editor.select(drawing.neighbour(key));
  else
    action = {
      e: actions.addEvent, g: actions.addGate, u: actions.reuse, Delete: actions.remove, Backspace: actions.remove, Escape: actions.deselect, "?": actions.help,
      k: () => panel.focus("kind"), F2: () => panel.focus("name"), Enter: () => panel.focus("description"), " ": () => node && editor.fold(node),
      "/": () => (document.getElementById("search").focus(), document.getElementById("search").select()),
    }[key];
  if (action) event.preventDefault(), action();
});

// Follows the files while there are no edits, and other tabs always.
(async function poll() {
  const answer = await editor.send("state", () => ({ stamp: editor.state.stamp }));
  if (answer.lost) document.body.classList.add("stale", "stale-verdict");
  if (!answer.refused || answer.lost) setTimeout(poll, 1000);
})();
