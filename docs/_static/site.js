// Lets the keyboard reach what scrolls, and lays a page out for paper.
(function () {
  const all = (selector) => [...document.querySelectorAll(selector)];

  function reachScrollers() {
    const boxes = "pre, .highlight, .output, div.math, .table-wrapper";
    for (const box of all(`article :is(${boxes})`)) {
      const scrolls = /auto|scroll/.test(getComputedStyle(box).overflowX);
      if (scrolls && box.scrollWidth > box.clientWidth) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    }
  }

  // Paper cannot unfold, and an answer beside its question gives it away. So whatever is folded
  // is printed at the end, under a number.
  function gatherFolded() {
    all(".on-paper").forEach((old) => old.remove());
    const folded = all("article details:not([open])");
    if (!folded.length) return;
    const end = document.createElement("section");
    end.className = "on-paper endnotes";
    end.innerHTML = "<h2>Answers and notes</h2>";
    folded.forEach((details, k) => {
      const note = document.createElement("div"), summary = details.querySelector("summary");
      note.innerHTML = `<b>${k + 1}</b>`;
      const text = note.appendChild(document.createElement("div"));
      text.append(...details.cloneNode(true).childNodes);
      text.querySelector("summary")?.remove();
      end.append(note);
      summary?.insertAdjacentHTML(
        "beforeend", `<span class="on-paper"> (see note ${k + 1} at the end)</span>`);
    });
    document.querySelector("article").append(end);
  }

  // What the theme leaves unsaid to a screen reader.
  function nameParts() {
    document.querySelector(".sidebar-drawer")?.setAttribute("aria-label", "The course");
    document.querySelector(".toc-drawer")?.setAttribute("aria-label", "This page");
    all(".caption[role=heading]").forEach((caption) => caption.setAttribute("aria-level", 2));
    document.querySelector("#search-results")?.insertAdjacentHTML("beforebegin", "<h1>Search</h1>");
  }

  addEventListener("beforeprint", gatherFolded);
  addEventListener("DOMContentLoaded", () => {
    new ResizeObserver(reachScrollers).observe(document.querySelector("article"));
    nameParts();
  });
})();
