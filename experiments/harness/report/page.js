const verdict = document.getElementById("verdict");
const under = document.getElementById("under");

function applyFilter() {
  const filtering = verdict.value !== "";
  for (const row of document.querySelectorAll("tr.claim")) {
    const all = JSON.parse(row.dataset.verdicts);
    const considered = under.value === "" ? all : [all[under.value]];
    row.hidden = filtering && !considered.includes(verdict.value);
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = filtering && !section.querySelector("tr.claim:not([hidden])");
  }
  for (const ledger of document.querySelectorAll(".ledger")) ledger.open = filtering;
  document.body.classList.toggle("filtering", filtering);
  const shown = document.querySelectorAll("section tr.claim:not([hidden])").length;
  document.getElementById("shown").value = filtering ? `${shown} claims` : "";
}

function revealTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target) return;
  if (target.closest("[hidden]")) {
    verdict.value = "";
    applyFilter();
  }
  const ledger = target.closest("details");
  if (ledger) ledger.open = true;
  target.scrollIntoView();
}

verdict.addEventListener("change", applyFilter);
under.addEventListener("change", applyFilter);
addEventListener("hashchange", revealTarget);
revealTarget();
