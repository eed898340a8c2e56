(function () {
  function start(root) {
    if (root.numoptStarted) return;
    root.numoptStarted = true;
    const part = (name) => root.querySelector(".numopt-" + name);
    const steps = JSON.parse(root.dataset.steps);
    const [svg, backdrops, drawings] = JSON.parse(root.dataset.drawings);
    const last = steps.length - 1;
    part("controls").innerHTML =
      '<button type="button" aria-label="Previous step">Previous</button>' +
      '<input type="range" aria-label="Step" min="0" value="0" max="' + last + '">' +
      '<button type="button" aria-label="Next step">Next</button>';
    const [back, slider, forward] = part("controls").children;
    const picture = part("picture"), row = part("row").querySelector("tbody");
    picture.tabIndex = 0;
    picture.setAttribute("role", "img");
    // A row that is too wide for the page scrolls, and the keyboard must be able to reach it.
    const wide = part("row");
    const watcher = new ResizeObserver(() => {
      if (wide.scrollWidth > wide.clientWidth) wide.tabIndex = 0;
      else wide.removeAttribute("tabindex");
    });
    for (const box of [wide, ...wide.children]) watcher.observe(box);
    let now = 0;

    function show(wanted) {
      now = Math.max(0, Math.min(last, wanted));
      const [number, sentence, cells] = steps[now], [backdrop, shapes] = drawings[now];
      picture.innerHTML = svg + ">" + backdrops[backdrop] + shapes + "</svg>";
      picture.setAttribute("aria-label", "Drawing of step " + number + ". Arrow keys change step.");
      part("title").querySelector("span").textContent = number;
      part("sentence").textContent = sentence;
      part("verdict").hidden = now !== last;
      if (row) row.innerHTML = cells;
      slider.value = now;
      slider.setAttribute("aria-valuetext", "Step " + number + " of " + steps[last][0]);
      back.setAttribute("aria-disabled", now === 0);
      forward.setAttribute("aria-disabled", now === last);
    }

    back.onclick = () => show(now - 1);
    forward.onclick = () => show(now + 1);
    slider.oninput = () => show(Number(slider.value));
    root.onkeydown = (event) => {
      const move = {
        ArrowLeft: -1, ArrowDown: -1, PageDown: -10, Home: -last,
        ArrowRight: 1, ArrowUp: 1, PageUp: 10, End: last,
      }[event.key];
      if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
      event.stopPropagation();
      if (event.target === wide) return;
      event.preventDefault();
      show(now + move);
    };
    show(0);
  }
  const own = document.currentScript && document.currentScript.closest(".numopt-stepper");
  (own ? [own] : document.querySelectorAll(".numopt-stepper")).forEach(start);
})();
