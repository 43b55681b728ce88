// Lets a drawing be zoomed and dragged. Its text, lines and signs keep their size.
function makeZoomable(svg, redraw) {
  const box = svg.viewBox.baseVal, [width, height] = [box.width, box.height];
  const moveTo = (x, y) => {
    box.x = Math.max(0, Math.min(x, width - box.width));
    box.y = Math.max(0, Math.min(y, height - box.height));
  };
  const zoom = (factor, at = { x: box.x + box.width / 2, y: box.y + box.height / 2 }, centred = false) => {
    const scale = Math.max(1 / 64, Math.min(box.width / width / factor, 1));
    const [across, down] = centred ? [0.5, 0.5] : [(at.x - box.x) / box.width, (at.y - box.y) / box.height];
    [box.width, box.height] = [width * scale, height * scale];
    moveTo(at.x - across * box.width, at.y - down * box.height);
    svg.style.setProperty("--scale", scale);
    redraw();
  };
  const placeOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  svg.addEventListener("dblclick", (event) => zoom(2, placeOf(event)));
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, placeOf(event));
  });
  svg.addEventListener("pointermove", (event) => {
    const size = box.width / svg.clientWidth;
    if (event.buttons) moveTo(box.x - event.movementX * size, box.y - event.movementY * size);
  });
  return zoom;
}

for (const replay of document.querySelectorAll(".replay")) {
  const [button, slider, clock, plan] = ["button", "input", "output", "svg"].map((tag) => replay.querySelector(tag));
  const add = (tag, parent) => parent.appendChild(document.createElementNS(plan.namespaceURI, tag));
  const flights = [...replay.querySelectorAll(".track, .curve")].map((track) => {
    const sign = add("g", track.ownerSVGElement);
    sign.setAttribute("class", "flight");
    add("circle", sign).setAttribute("r", 3.5);
    const label = add("text", sign);
    label.setAttribute("y", -7);
    const places = track.getAttribute("d").slice(1).split(" ").map(Number);
    const levels = track.dataset.levels?.split(" ");
    return { sign, label, places, levels, start: +track.dataset.start, name: track.textContent.split(" ")[0] };
  });
  const show = () => {
    const time = +slider.value, seconds = Math.round(Math.abs(time));
    clock.textContent = `${time < 0 ? "−" : ""}${Math.floor(seconds / 60)} min ${seconds % 60} s`;
    for (const { sign, label, places, levels, start, name } of flights) {
      const i = Math.round((time - start) / replay.dataset.step), flying = i >= 0 && 2 * i < places.length;
      sign.style.display = flying ? "" : "none";
      if (!flying) continue;
      const scale = sign.ownerSVGElement.style.getPropertyValue("--scale") || 1;
      sign.setAttribute("transform", `translate(${places[2 * i]} ${places[2 * i + 1]}) scale(${scale})`);
      label.textContent = levels ? `${name}·${levels[i]}` : "";
    }
    for (const mark of plan.querySelectorAll(".mark"))
      mark.classList.toggle("now", mark.dataset.start - 5 <= time && time <= +mark.dataset.end + 5);
  };
  const [zoomPlan] = [...replay.querySelectorAll("svg")].map((svg) => makeZoomable(svg, show));
  for (const each of replay.querySelectorAll("[data-zoom]"))
    each.addEventListener("click", () => {
      // From the whole view, it closes in on what is happening now, or else on the runways.
      const whole = !(plan.style.getPropertyValue("--scale") < 1);
      const around = (plan.querySelector(".mark.now") ?? plan.querySelector(".runway")).getPointAtLength(0);
      zoomPlan(+each.dataset.zoom, whole ? around : undefined, true);
    });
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
  plan.addEventListener("click", (event) => {
    if (!event.target.matches(".mark")) return;
    slider.value = event.target.dataset.start;
    show();
  });
  show();
}
