for (const replay of document.querySelectorAll(".replay")) {
  const [button, slider, clock, svg] = ["button", "input", "output", "svg"].map((tag) => replay.querySelector(tag));
  const add = (tag, parent) => parent.appendChild(document.createElementNS(svg.namespaceURI, tag));
  const flights = [...svg.querySelectorAll(".track")].map((track) => {
    const sign = add("g", svg);
    sign.setAttribute("class", "flight");
    add("circle", sign).setAttribute("r", 3.5);
    const label = add("text", sign);
    label.setAttribute("y", -7);
    const places = track.getAttribute("d").slice(1).split(" ").map(Number);
    const levels = track.dataset.levels.split(" ").map(Number);
    return { sign, label, places, levels, start: +track.dataset.start, name: track.textContent.split(" ")[0] };
  });
  const show = () => {
    const time = +slider.value, seconds = Math.round(Math.abs(time));
    clock.textContent = `${time < 0 ? "−" : ""}${Math.floor(seconds / 60)} min ${seconds % 60} s`;
    for (const { sign, label, places, levels, start, name } of flights) {
      const steps = (time - start) / replay.dataset.step, i = Math.floor(steps);
      const flying = steps >= 0 && i + 1 < levels.length;
      sign.style.display = flying ? "" : "none";
      if (!flying) continue;
      const at = (axis) => places[2 * i + axis] * (i + 1 - steps) + places[2 * i + 2 + axis] * (steps - i);
      sign.setAttribute("transform", `translate(${at(0)} ${at(1)})`);
      label.textContent = `${name}·${levels[i]}`;
    }
    for (const mark of svg.querySelectorAll(".mark"))
      mark.classList.toggle("now", mark.dataset.start - 5 <= time && time <= +mark.dataset.end + 5);
  };
  let timer = null;
  const advance = () => {
    slider.value = +slider.value + 5;
    show();
    if (+slider.value + 5 > +slider.max) button.click();
  };
  button.addEventListener("click", () => {
    if (!timer && +slider.value + 5 > +slider.max) slider.value = slider.min;
    timer = timer ? clearInterval(timer) : setInterval(advance, 50);
    button.textContent = timer ? "Pause" : "Play";
  });
  slider.addEventListener("input", show);
  svg.addEventListener("click", (event) => {
    if (!event.target.matches(".mark")) return;
    slider.value = event.target.dataset.start;
    show();
  });
  show();
}
