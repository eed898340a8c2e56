// Moves through a deck, and makes each slide's text small enough to fit.
(function () {
  const slides = [...document.querySelectorAll(".slide")];
  const byId = (id) => document.getElementById(id);
  const HINTS = {
    title: "← → change the slide",
    stepper: "↑ next step, ↓ previous step",
    question: "↑ or ↓ shows the answer",
  };
  let now = 0;
  const inStepper = () => document.activeElement.closest(".current .numopt-stepper");

  function hint() {
    byId("hint").textContent = inStepper()
      ? "← → change the step, until you press Esc"
      : HINTS[slides[now].classList[1]] || "";
  }

  function shrink(body) {
    const tight = () =>
      body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    let size = parseFloat(getComputedStyle(body).fontSize) / rem;
    while (tight() && size > 0.5) body.style.fontSize = (size *= 0.96) + "rem";
  }

  function fit(slide) {
    const body = slide.querySelector(".body");
    const folded = [...body.querySelectorAll("details:not([open])")];
    folded.forEach((answer) => (answer.open = true));
    shrink(body);
    folded.forEach((answer) => (answer.open = false));
  }

  function show(wanted) {
    now = Math.max(0, Math.min(slides.length - 1, wanted));
    slides.forEach((slide, k) => slide.classList.toggle("current", k === now));
    byId("place").textContent = now + 1 + " / " + slides.length;
    hint();
    history.replaceState(null, "", "#" + (now + 1));
    fit(slides[now]);
  }

  function within(way) {
    const answer = slides[now].querySelector("details");
    const buttons = slides[now].querySelectorAll(".numopt-controls button");
    if (answer) answer.open = !answer.open;
    else if (buttons.length) buttons[way > 0 ? 1 : 0].click();
  }

  function fullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  }

  const back = () => show(now - 1), forward = () => show(now + 1);
  const KEYS = {
    ArrowLeft: back, PageUp: back, ArrowRight: forward, PageDown: forward, " ": forward,
    Home: () => show(0), End: () => show(slides.length), f: fullScreen, F: fullScreen,
    ArrowUp: () => within(1), ArrowDown: () => within(-1),
    Escape: () => document.activeElement.blur(),
  };
  // Heard before the stepper, so that a presenter's remote control always changes the slide.
  document.addEventListener("keydown", (event) => {
    if (!KEYS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === " " && event.target.closest("button, summary")) return;
    if (/^(Arrow|Home|End)/.test(event.key) && inStepper()) return;
    event.preventDefault();
    event.stopPropagation();
    KEYS[event.key]();
  }, true);
  addEventListener("focusin", hint);
  addEventListener("focusout", hint);
  byId("back").onclick = back;
  byId("forward").onclick = forward;
  byId("full").onclick = fullScreen;

  // A stepper's sentence changes its length with each step.
  for (const sentence of document.querySelectorAll(".numopt-sentence")) {
    const refit = () => shrink(sentence.closest(".body"));
    new MutationObserver(refit).observe(sentence, { childList: true });
  }
  const fromAddress = () => show((parseInt(location.hash.slice(1)) || 1) - 1);
  addEventListener("hashchange", fromAddress);
  fromAddress();

  function refitAll() {
    for (const slide of slides) {
      slide.querySelector(".body").style.fontSize = "";
      fit(slide);
    }
  }
  addEventListener("resize", refitAll);
  window.MathJax = {
    options: { enableMenu: false, ignoreHtmlClass: "mathjax_ignore" },
    chtml: { matchFontHeight: false, scale: 1.1 },
    startup: {
      async pageReady() {
        await MathJax.startup.defaultPageReady();
        refitAll();
        await document.fonts.ready;
        refitAll();
        document.body.classList.add("ready");
      },
    },
  };
})();
