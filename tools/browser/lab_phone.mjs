// On a phone the list of files leaves no room for a notebook, so put it away when one opens.
while (!window.jupyterapp) await new Promise((resume) => setTimeout(resume, 100));
const { shell, restored } = window.jupyterapp;

function makeRoom() {
  if (innerWidth > 760 || !shell.currentWidget?.context) return;
  shell.collapseLeft();
  // A second change of width, once the first is drawn, brings the toolbar's buttons back.
  setTimeout(() => {
    if (shell.isSideTabBarVisible("right")) shell.toggleSideTabBarVisibility("right");
  }, 1500);
}

shell.currentChanged.connect(() => {
  makeRoom();
  shell.currentWidget?.revealed?.then(makeRoom);
});
restored.then(makeRoom);
