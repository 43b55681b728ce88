// The panel of the selected item's values, and the dialogs. A value is sent when its field is left.

const EXAMPLES = {
  failure_rate: "2e-6 /h", mtbf: "9000 h", probability: "1e-3", mttr: "8 h", tested_every: "1 yr", count: "2", house: "true",
  weibull: "{shape: 2, scale: 9000 h}", proof_test: "{every: 1 yr, coverage: 90 %}", repair_time: "{fixed: 4 h}", mission_time: "1000 h",
  requirements: "top.unavailability <= 1e-4",
};
const WAYS_TO_FAIL = ["failure_rate", "mtbf", "probability", "weibull", "wear_out", "lognormal", "gamma", "fitted_life", "from_records", "per_demand", "chance", "house"];

const panel = {
  form: document.getElementById("panel"),
  added: [], // keys that were picked from the list, and have no value yet

  field(key, value, send, { about = "", wide = false, label = key } = {}) {
    const placeholder = EXAMPLES[key] ? `such as ${EXAMPLES[key]}` : "";
    const input = element(wide ? "textarea" : "input", { name: key, defaultValue: value ?? "", placeholder, spellcheck: false });
    input.send = () => send(input.value);
    return element("label", { title: about, className: wide ? "wide" : "" }, element("span", {}, label), input);
  },

  choice(name, label, options, value, send) {
    const select = element("select", { name }, options.map(([value, text, disabled]) => element("option", { value, disabled }, text)));
    select.value = value;
    select.send = () => send(select.value);
    return element("label", {}, element("span", {}, label), select);
  },

  link(name, show) {
    return element("button", { type: "button", className: "link", onclick: () => show(name) }, name);
  },

  // What is being typed outlives a new panel for the same item.
  show(editor) {
    const node = drawing.selected, subject = node ? (node.item?.name ?? node.key) : "";
    const same = subject === this.subject || editor.renamed, active = this.form.contains(document.activeElement) && document.activeElement;
    const typed = same && active?.matches?.("input, textarea") && active.value !== (active.sent ?? active.defaultValue);
    if (!same) (this.added = []), (this.way = null);
    this.subject = subject;
    this.replacing = true;
    this.form.replaceChildren(...(node ? this.ofItem(node, editor) : this.ofStudy(editor)).filter(Boolean));
    this.replacing = false;
    const next = active && this.form.elements.namedItem(active.name);
    if (next && same) {
      next.focus();
      if (typed) next.value = active.value;
      if (active.setSelectionRange && next.value === active.value) next.setSelectionRange(active.selectionStart, active.selectionEnd);
    } else if (active) drawing.view.focus();
  },

  focus(name) {
    const input = this.form.elements.namedItem(name) ?? this.form.querySelector("input, select");
    // Or else what is typed next would be taken for commands.
    if (!input || input.disabled) return void ask("This cannot be edited here", "It is not a gate or a component in the study's own YAML files.", {}, {}, () => "");
    input.focus();
    input.select?.();
  },

  ofItem(node, editor) {
    const { item } = node, logic = item?.logic ?? node.logic, at = item ? [item.name] : node.position;
    const what = { components: "Event", gates: "Gate", blocks: "Block" }[item?.section] ?? (logic ? `A gate within ${at[0]}` : "Input");
    const parts = [element("h3", {}, item ? `${what} ${item.name}` : what)];
    if (!item && !logic) return [...parts, element("p", {}, `${node.text} is defined elsewhere, as a chain's mode is, or not at all. Here it can be moved or removed.`)];
    const values = new Map(item?.values), keys = vocabulary.keys[item?.section] ?? {};
    const value = (key, wide = false) =>
      this.field(key, values.get(key), (text) => editor.edit("set_value", () => ({ section: item.section, name: editor.nameNow(item.name), key, text })), { about: keys[key], wide });
    if (item) parts.push(this.field("name", item.name, (text) => editor.rename(item.name, text)), value("description", true));
    if (logic && vocabulary.kinds.some(([kind]) => kind === logic.kind)) {
      const change = (kind, needed = "") => editor.edit("change_kind", () => ({ at: [editor.nameNow(at[0]), ...at.slice(1)], kind, needed }));
      const count = logic.inputs.length, barred = { xor: count < 2, not: count !== 1, when: count !== 2 };
      const kinds = vocabulary.kinds.map(([kind, text]) => [kind, barred[kind] ? `${text} (not with ${count} inputs)` : text, barred[kind]]);
      parts.push(this.choice("kind", "kind", kinds, logic.kind, change));
      if (logic.kind === "atleast") parts.push(this.field("needed", logic.text, (text) => change("atleast", text), { label: "fails when so many have failed" }));
    }
    if (item) {
      // A way of failing that is picked takes the place of the old one once it has a value.
      const old = WAYS_TO_FAIL.find((key) => values.has(key)), way = this.way ?? old ?? "failure_rate";
      const timed = !["probability", "house", "per_demand", "chance"].includes(way);
      const usual = item.section !== "components" ? [] : [way, ...(timed ? ["mttr", "tested_every"] : [])];
      const pick = (key) => void ((this.way = key), this.show(editor), this.byKey || this.focus(key));
      if (usual.length) parts.push(this.choice("way", "fails by", WAYS_TO_FAIL.map((key) => [key, key]), way, pick));
      const shown = new Set([...usual, ...[...values.keys()].filter((key) => key !== old), ...this.added, "source"]);
      shown.delete("description");
      parts.push(...[...shown].map((key) => value(key, key === "logic")));
      const more = Object.keys(keys).filter((key) => !shown.has(key) && ![...WAYS_TO_FAIL, "description"].includes(key)).map((key) => [key, `${key}: ${keys[key]}`.slice(0, 90)]);
      const add = (key) => void (this.added.push(key), this.show(editor), this.focus(key));
      parts.push(this.choice("more", "add a field", [["", "Choose…"], ...more], "", add));
      if (item.users.length) parts.push(element("p", {}, "Input of ", item.users.map((name) => this.link(name, editor.goTo))));
      if (item.where) parts.push(element("p", { className: "aside" }, `Written at ${item.where}.`));
    }
    if (!drawing.items.get(at[0]).editable) {
      for (const input of parts.flatMap((part) => [...part.querySelectorAll("input, select, textarea")])) input.disabled = true;
      parts.push(element("p", { className: "problem" }, "This is not written in the study's own YAML files, so it cannot be edited here. `lambdatau convert` turns a workbook or another model into a study."));
    }
    return parts;
  },

  ofStudy(editor) {
    const { settings, parameters } = editor.study, set = (key) => (text) => editor.edit("set_setting", { key, text });
    const parameter = ([name, value]) =>
      this.field(`parameters.${name}`, value, (text) => editor.edit("set_value", { section: "parameters", name, key: "value", text }), { label: name });
    return [
      element("h3", {}, "The study"),
      this.field("title", settings.title, set("title")),
      this.field("description", settings.description, set("description")),
      this.field("mission_time", settings.mission_time, set("mission_time"), { about: "Leave it empty for the long run." }),
      this.field("requirements", settings.requirements, set("requirements"), { wide: true, label: "requirements, one on each line" }),
      element("h3", {}, "Parameters"),
      ...parameters.map(parameter),
      element("button", { type: "button", onclick: editor.actions.addParameter }, "Add a parameter…"),
      element("p", { className: "aside" }, "Select a box on the drawing to edit it."),
    ];
  },

  showProblems(title, problems, show) {
    const own = (problem) => problem.item === this.subject;
    const rows = [...problems].sort((a, b) => own(b) - own(a)).map(({ item, text }) => element("p", { className: "problem" }, item && this.link(item, show), text));
    document.getElementById("problems").replaceChildren(...(rows.length ? [element("h3", {}, title), ...rows] : []));
  },
};

// Asks until `send` gives no reason to refuse. `fields` has each one's label, value and suggestions.
function ask(title, text, fields, buttons, send) {
  const dialog = document.getElementById("question"), refusal = element("p", { className: "refused" });
  const rows = Object.entries(fields).map(([name, [label, value, suggestions]]) => {
    const input = element("input", { name, value: value ?? "", autocomplete: "off", spellcheck: false });
    if (suggestions) input.setAttribute("list", "suggestions");
    const list = suggestions && element("datalist", { id: "suggestions" }, suggestions.map((value) => element("option", { value })));
    return element("label", {}, element("span", {}, label), input, list);
  });
  const choices = Object.entries(buttons).map(([value, label]) => element("button", { value }, label));
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, Object.keys(buttons).length ? "Cancel" : "Close");
  const form = element("form", {}, element("h3", {}, title), text && element("p", {}, text), rows, refusal, choices, cancel);
  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      if (form.sending) return;
      form.sending = true;
      refusal.textContent = (await send(Object.fromEntries(new FormData(form)), event.submitter.value)) ?? "";
      form.sending = false;
      if (!refusal.textContent) dialog.close(), resolve(true);
    };
    dialog.onclose = () => dialog.open || resolve(false);
    dialog.replaceChildren(form);
    dialog.showModal();
    // With nothing to choose, only Enter and Escape close it: the user may be in the middle of typing.
    form.tabIndex = -1;
    if (!choices.length) form.addEventListener("keydown", (event) => event.key === "Enter" && (event.preventDefault(), dialog.close()));
    (form.querySelector("input") ?? (choices.length ? cancel : form)).focus();
    form.querySelector("input")?.select();
  });
}
