// The drawing. Each gate's inputs are drawn once, where it is nearest a top; elsewhere it is a transfer.
// A position is an item's name, then the index of an input at each level within that gate.

// Children that are strings become text, so nothing from the study is ever read as markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((each) => each || each === 0));
  return made;
}

const drawing = {
  view: document.getElementById("drawing"),
  items: new Map(),
  nodes: [], // every box, shown or not, from the tops down
  homes: new Map(), // of each item, the box at which it is drawn in full
  unfolded: new Map(), // by key; what is not here follows the default
  notes: new Map(),
  marked: new Set(),
  wrong: new Set(),
  selected: null,
  cut: null,
  zoom: 1,

  load(items) {
    const before = this.selected;
    this.items = new Map(items.map((item) => [item.name, item]));
    this.nodes = [];
    this.homes = new Map();
    this.roots = [];
    // A gate in a loop has users but no top above it, so the second pass finds it.
    const gates = items.filter((item) => item.logic);
    this.addRoots(gates.filter((item) => !item.users.length));
    for (const item of gates) if (!this.homes.has(item.name)) this.addRoots([item]);
    this.addRoots(items.filter((item) => !this.homes.has(item.name)));
    this.chooseFolds();
    this.selected = before && (this.at(before.position, before.name) ?? this.homes.get(before.name) ?? this.at(before.position) ?? null);
  },

  addRoots(items) {
    const pending = items.map((item) => this.node({ kind: "name", text: item.name, item: item.name }, [item.name], null));
    this.roots.push(...pending);
    for (const node of pending)
      for (const [index, input] of (node.logic?.inputs ?? []).entries()) {
        node.inputs.push(this.node(input, [...node.within, index], node));
        pending.push(node.inputs.at(-1));
      }
  },

  node(input, position, parent) {
    const item = this.items.get(input.item), name = input.kind === "name" ? input.text : "";
    const node = { name, item, position, parent, inputs: [], depth: parent ? parent.depth + 1 : 0, text: input.text };
    if (!name && input.inputs && input.kind !== "text") Object.assign(node, { logic: input, within: position });
    else if (item && !this.homes.has(item.name)) {
      this.homes.set(item.name, node);
      if (item.logic) Object.assign(node, { logic: item.logic, within: [item.name] });
    }
    node.key = JSON.stringify(node.within ?? position);
    this.nodes.push(node);
    return node;
  },

  // At first, as many levels are open as fit a screen or two.
  chooseFolds() {
    let across = 1;
    const first = !this.unfolded.size;
    for (const node of this.nodes.filter((each) => each.logic && !this.unfolded.has(each.key))) {
      const wider = across + Math.min(node.inputs.length, 6) - 1;
      const open = !first || !node.parent || (this.unfolded.get(node.parent.key) && wider <= 9 && node.depth < 4);
      if (open) across = wider;
      this.unfolded.set(node.key, open);
    }
  },

  at(position, name) {
    const wanted = JSON.stringify(position);
    const found = position.length > 1 ? this.nodes.find((node) => JSON.stringify(node.position) === wanted) : this.homes.get(position[0]);
    return name === undefined || found?.name === name ? found : undefined;
  },

  symbol(node) {
    const values = new Map(node.item?.values), logic = node.logic;
    if (logic) {
      // A counted component stands for all its units. A count that is a parameter is not known here.
      const units = (input) => Number((input.text === input.item && new Map(this.items.get(input.item)?.values).get("count")) || 1);
      const total = logic.inputs.reduce((sum, input) => sum + units(input), 0);
      const other = { atleast: ["or", `${logic.text}/${isNaN(total) ? "n" : total}`], when: ["inhibit"], spare: ["spare", "SP"], matrix: ["other", "matrix"], text: ["other", "text"] };
      return other[logic.kind] ?? [logic.kind];
    }
    if (node.item?.logic) return ["transfer"];
    if (values.has("house") || !node.name) return ["house", { true: "T", false: "F" }[values.get("house") ?? node.text]];
    if (node.item?.section !== "components" || values.get("undeveloped") === "true") return ["undeveloped"];
    return [values.get("conditioning") === "true" ? "conditioning" : "basic", values.has("count") && node.name === node.item.name && `×${values.get("count")}`];
  },

  sign(node) {
    const [name, mark] = this.symbol(node), space = "http://www.w3.org/2000/svg";
    const [svg, path, text] = ["svg", "path", "text"].map((tag) => document.createElementNS(space, tag));
    path.setAttribute("d", vocabulary.symbols[name]);
    text.setAttribute("x", 22), text.setAttribute("y", 28), text.append(mark || "");
    svg.append(path, text);
    const sign = element("span", { className: "sign", node }, svg);
    if (node.inputs.length || name === "transfer") sign.dataset.act = "fold";
    if (node.inputs.length && !this.unfolded.get(node.key)) sign.dataset.folded = node.inputs.length;
    return sign;
  },

  branch(node) {
    const label = node.name ? new Map(node.item?.values).get("description") : !node.logic && node.text;
    const note = this.notes.get(node.name) ?? this.notes.get(`${node.name}[1]`);
    node.box = element("span", { className: "box", draggable: true, node }, node.name && element("b", {}, node.name), label, note && element("i", {}, note.split(/(?<=,) /).flatMap((part) => [element("span", {}, part), " "])));
    node.box.dataset.name = node.name;
    const states = { leading: this.marked.has(node.name) || this.marked.has(`${node.name}[1]`), wrong: this.wrong.has(node.item?.name), selected: node === this.selected, cut: node.key === this.cut };
    for (const [name, holds] of Object.entries(states)) node.box.classList.toggle(name, holds);
    const made = element("div", { className: "item" }, element("div", { className: "head" }, node.box, this.sign(node)));
    if (!node.inputs.length || !this.unfolded.get(node.key)) return made;
    const stacked = node.inputs.length > 6 && ["or", "and", "atleast"].includes(node.logic.kind);
    const depth = stacked ? Math.ceil(node.inputs.length / Math.min(6, Math.ceil(Math.sqrt(node.inputs.length)) + 1)) : 1;
    const columns = [];
    for (let i = 0; i < node.inputs.length; i += depth) {
      const own = node.inputs.slice(i, i + depth);
      columns.push(element("div", { className: own.length > 1 ? "column stack" : "column" }, own.map((each) => this.branch(each))));
    }
    made.append(element("div", { className: "inputs" }, columns));
    return made;
  },

  // The box that is given, or else the selected one, stays where it is on the screen.
  draw(steady = this.selected) {
    const before = steady?.box?.isConnected ? steady.box.getBoundingClientRect() : this.lastSeen;
    const [left, top] = [this.view.scrollLeft, this.view.scrollTop];
    for (const node of this.nodes) node.box = null;
    const sheets = this.roots.filter((node) => node.logic).map((node) => element("div", { className: "sheet" }, this.branch(node)));
    const others = this.roots.filter((node) => !node.logic);
    if (others.length)
      sheets.push(element("div", { className: "sheet others" }, element("h3", {}, "In no gate"), others.map((node) => this.branch(node))));
    for (const sheet of sheets) sheet.style.zoom = this.zoom;
    this.view.replaceChildren(...sheets);
    this.view.scrollTo(left, top);
    if (before && steady?.box) this.view.scrollLeft += steady.box.getBoundingClientRect().left - before.left;
    this.lastSeen = null;
  },

  select(node) {
    this.selected?.box?.classList.remove("selected");
    this.selected = node ?? null;
    if (!node) return;
    for (let above = node.parent; above; above = above.parent) this.unfolded.set(above.key, true);
    if (!node.box) this.draw();
    node.box.classList.add("selected");
    node.box.parentElement.scrollIntoView({ block: "nearest", inline: "nearest" });
  },

  centre(node) {
    node?.box?.scrollIntoView({ block: "center", inline: "center" });
  },

  neighbour(key) {
    const node = this.selected;
    if (!node) return this.roots[0];
    const row = node.parent?.inputs ?? this.roots, index = row.indexOf(node);
    return { ArrowUp: node.parent, ArrowDown: node.inputs[0], ArrowLeft: row[index - 1], ArrowRight: row[index + 1] }[key] ?? node;
  },

  matches(wanted) {
    const text = (node) => `${node.name} ${new Map(node.item?.values).get("description") ?? ""}`.toLowerCase();
    const inexact = (node) => node.name.toLowerCase() !== wanted;
    return this.nodes.filter((node) => node.name && text(node).includes(wanted)).sort((a, b) => inexact(a) - inexact(b));
  },
};
