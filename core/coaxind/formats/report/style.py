"""How the report looks, on a screen and on paper."""

STYLE = """
:root { color-scheme: light; }
body { font: 10.5pt/1.45 system-ui, "Segoe UI", "DejaVu Sans", sans-serif; color: #1b2430;
  background: #fff; max-width: 58em; margin: 2.5em auto; padding: 0 1.5em; }
h1 { font-size: 2em; margin: 0; }
h2 { font-size: 1.35em; margin: 1.6em 0 .5em; border-bottom: 2px solid #b4682a; }
h1, h2, caption, th, td, li { overflow-wrap: anywhere; }
h2, caption { break-after: avoid; }
header p, small, figcaption, .attached { color: #566170; }
header p { margin: .2em 0; }
nav a { margin-right: 1.2em; }
a { color: #1c5a9c; }
table { border-collapse: collapse; margin: .9em 0; font-size: .92em; min-width: 50%; }
caption { text-align: left; font-weight: 600; padding-bottom: .3em; }
th, td { padding: .22em .7em; text-align: left; vertical-align: top;
  border-bottom: 1px solid #d9dee5; }
th:first-child { padding-left: 0; min-width: 5em; }
thead th { border-bottom-color: #566170; vertical-align: bottom; font-weight: 600; }
th, td { overflow-wrap: break-word; max-width: 26em; }
tbody th { font-weight: 500; }
.n { text-align: right; font-variant-numeric: tabular-nums; }
td.n { white-space: nowrap; }
td small { display: block; }
figure { margin: 1em 0; text-align: center; }
img { max-width: 100%; max-height: 40em; }
.notes { border-left: 4px solid #d08a1d; background: #fdf6e9; margin: .8em 0;
  padding: .5em 1em .5em 2em; }
tr, li, figure, .short { break-inside: avoid; }
@page { margin: 16mm; }
@media print {
  body { font-size: 9pt; max-width: none; margin: 0; padding: 0; }
  img { max-height: 115mm; }
  nav { display: none; }
}
"""
