// Lays out a `Paper` of report/paper/content.py. It arrives as JSON, so no text is ever markup.
#let paper = json(bytes(sys.inputs.paper))
#let (ink, soft, rule, shade) = (rgb("#1c2430"), rgb("#5b6670"), rgb("#b9c0c8"), rgb("#f2f5f9"))
#let (red, green, amber) = (rgb("#b23a48"), rgb("#2e7d4f"), rgb("#e08a1e"))

#let footer(number) = context text(8pt, soft)[#paper.running_title #h(1fr) #number()]
#set document(title: paper.title, date: none)
#set text(font: "DejaVu Sans", size: 9pt, fill: ink, hyphenate: false)
#set page(
  paper: if paper.letter { "us-letter" } else { "a4" },
  margin: (x: 59pt, y: 62pt),
  numbering: "1",
  footer: footer(() => [Page #counter(page).display() of #counter(page).at(<last>).first()]),
)
#set heading(numbering: "1")
#show heading: set text(13pt)
#show heading: set block(above: 20pt, below: 10pt)
#set table(stroke: 0.4pt + rule, inset: (x: 4pt, y: 3.5pt))

#let boxed(colour, body) = block(
  width: 100%, inset: 7pt, spacing: 6pt, stroke: (left: 3pt + colour), fill: colour.lighten(92%), body,
)
#let picture(svg, size) = image(bytes(svg), format: "svg", width: size.at(0) * 1pt)
#let shown((kind, words, rows, numeric, size)) = {
  if kind == "heading" { heading(words) }
  else if kind == "subheading" { block(above: 13pt, below: 6pt, sticky: true, strong(words)) }
  else if kind == "text" { par(words) }
  else if kind == "aside" { block(above: 5pt, text(7.5pt, soft, words)) }
  else if kind == "urgent" { boxed(amber, words) }
  else if kind == "verdict" { boxed(green, strong(words)) }
  else if kind == "missed" { boxed(red, strong(words)) }
  else if kind == "picture" { block(spacing: 6pt, picture(words, size)) }
  else {
    set text(if numeric.len() > 6 { 7pt } else { 8pt })
    block(breakable: rows.len() > 8, table(
      columns: numeric.len(),
      align: numeric.map(each => if each { right } else { left }),
      fill: (_, row) => if row == 0 { shade },
      table.header(..rows.first().map(strong)),
      ..rows.slice(1).flatten().map(each => if each.len() < 12 { box(each) } else { each }),
    ))
  }
}

#text(19pt, strong(paper.title))

#text(soft, paper.lead)
#v(4pt)
#table(
  columns: (100pt, 1fr, 60pt, 110pt), inset: 6pt, fill: (column, _) => if calc.even(column) { shade },
  ..(0, 2, 1, 3).map(i => paper.particulars.at(i)).flatten(),
)
#table(
  columns: (100pt, 1fr, 1fr, 80pt), rows: (auto, 27pt), inset: 6pt, align: horizon,
  fill: (column, row) => if column == 0 or row == 0 { shade },
  [], [Name], [Signature], [Date],
  ..paper.signers.map(each => (..each, [], [])).flatten(),
)
#if paper.verdict.len() > 0 {
  heading(numbering: none, outlined: false)[Verdict]
  paper.verdict.map(shown).join()
}
#outline(title: [Contents])
#pagebreak()
#paper.body.map(shown).join()

#let (pages, index) = (paper.pages, paper.index)
#if index.len() > 0 and pages.len() > 1 {
  pagebreak(weak: true)
  heading[Index of gates and events]
  block(text(7.5pt, soft)[The first page of a gate is the one on which it is developed.])
  set text(7pt)
  set par(spacing: 3pt, leading: 2.5pt, hanging-indent: 8pt)
  columns(4, gutter: 10pt, index.map(((name, places)) => par[#name #h(3pt) #text(soft, places)]).join())
}
#metadata(none) <last>

#if pages.len() > 0 {
  let number(n, ..) = "A-" + str(n)
  set page(
    flipped: true, margin: (x: 32pt, top: 32pt, bottom: 44pt), numbering: number,
    footer: footer(() => [Page #counter(page).display(number) of #number(pages.len())]),
  )
  counter(page).update(1)
  for (i, (title, svg, size)) in pages.enumerate() {
    if i == 0 { place(hide(heading(numbering: none)[Appendix: drawings])) } else { pagebreak() }
    block(height: 14pt, below: 6pt, strong(title))
    align(center, picture(svg, size))
  }
}
