// On a phone the list of files leaves no room for a notebook, so put it away when one opens.
const PHONE = "(max-width: 760px)";

// A toolbar that has once been too narrow may never show its buttons again. So keep it wide,
// and let the screen cut off its end. The menus and the status bar repeat what is there.
document.head.appendChild(document.createElement("style")).textContent =
  `@media ${PHONE} { .jp-NotebookPanel-toolbar { width: 1000px !important } }`;

while (!window.jupyterapp) await new Promise((resume) => setTimeout(resume, 100));
const { shell } = window.jupyterapp;

function makeRoom() {
  if (!matchMedia(PHONE).matches || !shell.currentWidget?.context) return;
  if (!shell.leftCollapsed) shell.collapseLeft();
  if (shell.isSideTabBarVisible("right")) shell.toggleSideTabBarVisibility("right");
}

shell.currentChanged.connect(makeRoom);
// While it starts, JupyterLab may show the list again at any time. Only the student may do that.
const starting = setInterval(makeRoom, 200);
for (const event of ["pointerdown", "keydown", "click"]) {
  addEventListener(event, () => clearInterval(starting), { capture: true, once: true });
}
