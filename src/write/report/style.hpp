// The looks of the report. The colours are Okabe and Ito's, which colour-blind readers tell apart.
#pragma once

namespace radarcal::io::report {

inline constexpr const char* kStyleSheet = R"(
:root { color-scheme: only light; --ink: #1c2430; --soft: #566070; --rule: #e4e7eb }
* { box-sizing: border-box; -webkit-print-color-adjust: exact; print-color-adjust: exact }
body { margin: 0; background: #fff; color: var(--ink);
  font: 15px/1.5 Inter, system-ui, "Segoe UI", Helvetica, Arial, sans-serif }
main { max-width: 1064px; margin: auto; padding: 28px 32px 64px; overflow-wrap: break-word }
h1 { margin: 0; font-size: 23px; line-height: 1.3; font-weight: 600; letter-spacing: -.01em }
h2 { margin: 40px 0 12px; padding-top: 16px; border-top: 1px solid var(--rule); font-size: 18px }
h3 { margin: 20px 0 4px; font-size: 15px }
h2, h3, b, th, .title, .strong { font-weight: 600 }
p, ul { margin: 4px 0 }
ul { padding-left: 20px }
li { margin: 3px 0; max-width: 56em }
.masthead { margin: 0 0 14px }
.masthead, .note, figcaption, .legend { color: var(--soft); font-size: 13px }
.note, figcaption { margin-top: 8px; max-width: 72em }

header { margin-bottom: 18px; padding: 12px 20px 15px; border-left: 5px solid var(--mood) }
header.good { --mood: #0b6a9e; background: #eef6fb }
header.unsure { --mood: #8f6200; background: #fdf6e4 }
header.bad { --mood: #b34700; background: #fdefe6 }
#status { margin: 0 0 2px; color: var(--mood); font-size: 12px; font-weight: 700;
  letter-spacing: .08em; text-transform: uppercase }

summary { margin-top: 16px; padding-top: 12px; border-top: 1px solid var(--rule); cursor: pointer }
summary h2 { display: inline; padding: 0; border: 0; font-size: 15px }
details[open] > summary { margin-bottom: 12px }

.note + .wide, .wide + .wide { margin-top: 16px }
.wide { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 5px 0 5px 16px; border-bottom: 1px solid var(--rule); line-height: 1.3;
  text-align: right; vertical-align: baseline }
table.alternative { min-width: 640px; table-layout: fixed }
table.partial, table.quaternions { width: auto; min-width: 50% }
td, code { white-space: nowrap }
th:first-child { padding-left: 0; text-align: left }
tbody th { min-width: 9em; overflow-wrap: anywhere }
thead th { border-color: var(--ink); color: var(--soft); font-size: 13px; vertical-align: bottom }
small { display: block; color: var(--soft); font-size: 12px }
.absent { color: var(--soft); font-size: 13px; font-style: italic }
.moved { color: #b34700; font-weight: 700 }
.unknown, .missing { color: #8f6200; font-weight: 600 }
dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: 5px 24px; margin: 0;
  align-items: baseline; font-size: 14px }
dt { color: var(--soft) }
dd { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere }
.code, code { font: 13px/1.6 ui-monospace, Menlo, Consolas, monospace }

figure { margin: 16px 0 0 }
.grid { display: grid; gap: 8px 2%; margin-bottom: 8px }
.of2 { grid-template-columns: repeat(2, 1fr) }
.of3 { grid-template-columns: repeat(3, 1fr) }
.of5 { grid-template-columns: repeat(5, 1fr); column-gap: 0 }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 0 0 4px }
.plot + .legend { justify-content: center }
.key { width: 22px; height: 14px; margin-right: 5px; vertical-align: -2px }
.patterns { position: absolute }
.plot { display: block; width: 100%; font-size: 12px }
text { fill: var(--soft) }
.title, .label { fill: var(--ink); font-size: 13px }
.label { stroke: #fff; stroke-width: 3px; stroke-linejoin: round; paint-order: stroke }
.faint { fill: var(--soft); font-size: 12px }
.middle { text-anchor: middle }
.end { text-anchor: end }
.rule { fill: none; stroke: #edeff2 }
.frame { fill: none; stroke: #b9c0c9 }
.line, .dots { fill: none; stroke-linecap: round; stroke-linejoin: round }
.line { stroke: currentColor; stroke-width: 1.6 }
.dots path { stroke: currentColor; stroke-opacity: .55 }
.thin { stroke-width: 1 }
.thick { stroke-width: 2.5 }
.broad { stroke-width: 4; stroke-opacity: .45 }
.dashed { stroke-width: 1.3; stroke-dasharray: 4 3.5 }
.dotted { stroke-width: 1.3; stroke-dasharray: .1 4 }
.area { fill: currentColor}
.view { fill-opacity: .11 }
.doubt { fill-opacity: .28 }
.outline { fill: none; stroke: currentColor }
.outlined { stroke: #b9c0c9 }
.probe { fill-opacity: 0 }
.probe:hover { fill-opacity: .12 }
.mark { fill: currentColor; stroke: #fff; stroke-width: .8 }
.small { stroke-width: .3 }
.hollow { fill: #fff; stroke: currentColor; stroke-width: 1.1 }
.chosen { fill: #f0a500; stroke: #000; stroke-width: 1.3 }
.rival { fill: #fff; stroke: #000; stroke-width: 1.3 }
.answer { stroke: #f0a500; stroke-width: 2; stroke-dasharray: 5 5 }
.used { fill: #78aad0 }
.rejected { fill: url(#rejected) }
.slow { fill: #e4e7eb }
.unused { fill: url(#unused) }
.ink { color: var(--ink) }
.grey { color: #7b8594 } .pale { color: #a9b1bc }
.c0 { color: #0072b2 } .c1 { color: #d55e00 } .c2 { color: #009e73 } .c3 { color: #cc79a7 }
.c4 { color: #e69f00 } .c5 { color: #56b4e9 } .c6 { color: #333 }
[class*=shade] { shape-rendering: crispEdges }
.shade0 { fill: #0b2545 } .shade1 { fill: #134074 } .shade2 { fill: #24629b }
.shade3 { fill: #4787b9 } .shade4 { fill: #78aad0 } .shade5 { fill: #a8c9e2 }
.shade6 { fill: #d0e2f0 } .shade7 { fill: #f0f5fa }

@media screen and (max-width: 640px) {
  main { padding: 16px }
  .of2, .of3 { grid-template-columns: 1fr }
  .of5 { grid-template-columns: 1fr 1fr }
}
@page { margin: 14mm }
@media print {
  main { padding: 0; zoom: .72 }
  .wide { overflow: visible }
  h2, h3, .legend { break-after: avoid }
  figure, header, table, tr, li, .plot, dl { break-inside: avoid }
  figcaption, .note { break-before: avoid }
}
)";

/// Hatching, for what must be told apart without colour.
inline constexpr const char* kPatterns =
    R"svg(<svg class='patterns' width='0' height='0' aria-hidden='true'>
<pattern id='rejected' width='4' height='4' patternUnits='userSpaceOnUse'
 patternTransform='rotate(45)'>
<path d='M0 0H4V4H0z' fill='#d55e00'/><path d='M0 2H4' stroke='#4a1f00'/></pattern>
<pattern id='unused' width='5' height='5' patternUnits='userSpaceOnUse'>
<circle cx='2.5' cy='2.5' r='.7' fill='#9aa3af'/></pattern>
</svg>
)svg";

}  // namespace radarcal::io::report
