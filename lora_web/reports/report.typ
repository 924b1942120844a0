// The layout of the PDF report. Everything that it prints comes from pdf.py, as strings.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, rule, faint, accent, navy) = (
  "#17222e", "#566474", "#d5dce4", "#f4f6f9", "#12588f", "#12263a",
).map(rgb)

#set document(title: report.title)
#set text(font: report.fonts, size: 9.5pt, fill: ink, lang: "en", number-width: "tabular")
#set par(leading: 0.6em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 19mm, bottom: 20mm),
  footer: context {
    set text(7.5pt, fill: muted)
    grid(columns: (1fr, auto), gutter: 1em, report.footer, [Page #counter(page).display("1 of 1", both: true)])
  },
)
#set heading(numbering: (..numbers) => if numbers.pos().len() == 1 { str(numbers.pos().first()) })
#show heading: it => block(sticky: true, ..if it.level == 1 { (above: 22pt, below: 10pt) } else { (above: 16pt, below: 8pt) }, {
  if it.level == 1 {
    set text(13.5pt, weight: 600, fill: navy)
    if it.numbering != none { text(fill: accent, counter(heading).display()) + h(0.6em) }
    it.body
  } else { text(10.5pt, weight: 600, it.body) }
})

#let column-head(column) = {
  set text(0.92em, fill: muted, weight: 600)
  if column.turned { return context rotate(-90deg, reflow: true, box(width: measure(column.title).width + 1pt, column.title)) }
  column.title
  if column.unit != "" { linebreak() + text(weight: 400, column.unit) }
}

#let cells(rows, weight) = rows.map(row => row.cells.map(cell => {
  table.cell(breakable: row.breakable, text(weight: weight, cell))
})).flatten()

#let data-table(data, level) = {
  if data.title != "" { heading(level: level, data.title) }
  if data.note != "" { block(sticky: true, below: 7pt, text(8pt, fill: muted, data.note)) }
  set text(data.size * 1pt)
  set par(leading: 0.5em)
  block(breakable: data.breakable, table(
    columns: data.columns.map(column => column.width * 1pt),
    align: (x, y) => (if data.columns.at(x).turned { center } else if data.columns.at(x).numeric { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: data.inset * 1pt, y: calc.min(data.inset, 3.8) * 1pt),
    fill: (_, y) => if y == 0 { faint },
    stroke: (x, y) => (bottom: 0.4pt + rule, x: if data.columns.at(x).turned { 0.3pt + rule }),
    table.header(..data.columns.map(column-head)),
    ..cells(data.rows, 400),
    ..if data.totals.len() > 0 { (table.hline(stroke: 0.6pt + muted),) },
    ..cells(data.totals, 600),
  ))
}

#let chart(data) = layout(space => {
  let unit = calc.min(0.68pt, space.width / data.width, 130mm / data.height)
  align(center, block(width: data.width * unit, height: data.height * unit, breakable: false, {
    image(bytes(data.svg), format: "svg", width: 100%, height: 100%)
    for each in data.labels {
      let set-in(size) = text(size, fill: rgb(each.fill), weight: each.weight, top-edge: "baseline", each.text)
      let excess = calc.max(1, measure(set-in(each.size * unit)).width / (each.room * unit))
      let words = set-in(each.size * unit / excess)
      let width = measure(words).width
      place(top + left, dx: each.x * unit - each.anchor * width, dy: each.y * unit, box(width: width + 1pt, words))
    }
  }))
})

#let section(data, level: 1) = {
  heading(level: level, data.title)
  for paragraph in data.paragraphs { block(sticky: data.chart != none, width: 174mm, par(paragraph)) }
  if data.chart != none { chart(data.chart) }
  for each in data.tables { data-table(each, level + 1) }
  for part in data.parts { section(part, level: level + 1) }
}

#text(8.5pt, fill: accent, weight: 600, tracking: 0.08em)[LEVEL OF REPAIR ANALYSIS]
#block(above: 10pt, below: 11pt, text(if report.title.len() > 120 { 13pt } else { 23pt }, weight: 650, fill: navy, report.title))
#text(10.5pt, fill: muted, report.subtitle)
#v(6pt)

#if report.figures.len() > 0 {
  grid(
    columns: report.figures.map(figure => (calc.max(figure.value.len() + figure.unit.clusters().len() * 0.6, figure.title.len() * 0.5) + 4) * 1fr),
    column-gutter: 6pt,
    inset: 10pt,
    fill: (x, _) => if x == 0 { navy } else { faint },
    ..report.figures.enumerate().map(((number, figure)) => {
      set text(8pt, fill: if number == 0 { rgb("#c9dcee") } else { muted })
      let value = text(15pt, weight: 650, fill: if number == 0 { white } else { ink }, figure.value)
      stack(spacing: 8pt, figure.title, [#value #figure.unit])
    }),
  )
}
#for remark in (..report.remarks, sys.inputs.warning).filter(remark => remark != "") {
  block(width: 100%, inset: 8pt, fill: rgb("#fffaed"), stroke: (left: 2pt + rgb("#e3c06b")), text(8.5pt, remark))
}

#{
  set text(9pt)
  show heading: set block(above: 12pt, below: 7pt)
  section(report.upright.first())
}
#pagebreak()
#block(breakable: false, {
  text(10.5pt, weight: 600)[Contents]
  set text(9pt)
  set outline.entry(fill: text(fill: rule, repeat(gap: 0.2em)[.]))
  outline(title: none, depth: 1)
})
#for each in report.upright.slice(1) { section(each) }
#pagebreak()
#counter(heading).update(0)
#set heading(numbering: (..numbers) => if numbers.pos().len() == 1 { "Appendix " + numbering("A", numbers.pos().first()) })
#for each in report.appendices { section(each) }
#set page(flipped: true)
#for each in report.sideways { pagebreak(weak: true) + section(each) }
#set page(flipped: false)
#section(report.closing)
