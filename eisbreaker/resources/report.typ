#let report = json("report.json")
#let muted = rgb("#56606B")
#let rule = 0.4pt + rgb("#D5DAE0")
#let alert = rgb("#9A4A00")
#let has-letterhead = report.lab != "" or report.logo

// By the keyword the program knows a PDF that it may write again.
#set document(title: report.sections.first().title, keywords: "eisbreaker report")
#set page(
  paper: "a4",
  margin: (x: 16mm, top: if has-letterhead { 23mm } else { 15mm }, bottom: 18mm),
  header-ascent: 4mm,
  header: if has-letterhead {
    grid(
      columns: (1fr, auto), align: (left + horizon, right + horizon), column-gutter: 5mm,
      text(9pt, muted, weight: "bold", report.lab),
      if report.logo { context {
        let natural = measure(image("logo.png"))
        image("logo.png", width: calc.min(46mm, 10mm * (natural.width / natural.height)))
      } },
    )
  },
  footer: context text(7pt, muted)[
    eisbreaker #report.version #h(1fr)
    // A long report is set in parts, which know only how many pages came before.
    #if report.before == none { counter(page).display("1 / 1", both: true) } else {
      str(report.before + here().page())
    }
  ],
)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: rgb("#1B2128"))
#set block(spacing: 2.4mm)
#show heading.where(level: 1): it => block(
  below: 4mm, inset: (bottom: 2.5mm), width: 100%, stroke: (bottom: 1pt + rgb("#0072B2")),
  text(15pt, it.body),
)
#show heading.where(level: 2): it => block(above: 5.5mm, sticky: true, text(10.5pt, it.body))

// Lets a long name with no blanks wrap instead of running into its neighbour.
#let wrapping(words) = {
  show regex("[^\s]{34,}"): it => it.text.clusters().map(box).join()
  words
}

#let callout(body, edge, ground) = block(
  width: 100%, inset: (x: 3mm, y: 2.2mm), fill: ground, stroke: (left: 2pt + edge), body,
)

#let cells-of(row) = row.cells.enumerate().map(((k, cell)) => {
  if k == 0 and row.swatch != none {
    box(width: 2.3mm, height: 2.3mm, radius: 0.4mm, baseline: 0.2mm, fill: rgb(row.swatch))
    h(1.4mm)
  }
  set text(fill: alert) if row.flagged
  set text(weight: "bold") if row.total
  if k == 0 and row.flagged [! ]
  // A value stays on one line with its error and its unit.
  if "±" in cell { box(cell.replace(" ", "\u{a0}")) } else { wrapping(cell) }
})

#let draw(it) = {
  if it.kind == "heading" { heading(level: 2, it.text) }
  else if it.kind == "answer" { block(above: 4mm, text(12.5pt, weight: "bold", it.text)) }
  else if it.kind == "plain" { block(it.text) }
  else if it.kind == "finding" { callout(it.text, rgb("#0072B2"), rgb("#EAF3FA")) }
  else if it.kind == "warning" { callout(it.text, rgb("#E69F00"), rgb("#FDF4E1")) }
  else if it.kind == "note" { block(text(7.5pt, muted, it.text)) }
  else if it.kind == "figure" { block(image(it.file)) }
  else if it.kind == "drawing" {
    layout(room => {
      let natural = measure(image(it.file))
      let width = calc.min(room.width, natural.width, natural.width * (70mm / natural.height))
      align(center, image(it.file, width: width))
    })
  } else if it.kind == "facts" {
    set text(7.5pt)
    grid(
      columns: (21mm, 1fr), row-gutter: 1.7mm, column-gutter: 2mm,
      ..it.facts.map(((name, value)) => (
        text(muted, wrapping(name)), if name == "SHA-256" { value } else { wrapping(value) },
      )).flatten(),
    )
  } else if it.kind == "beside" {
    block(breakable: false, sticky: it.parts.first().kind == "facts", grid(
      columns: (it.share * 1fr, (1 - it.share) * 1fr), column-gutter: 3mm,
      align: if it.parts.first().kind in ("facts", "table") { top } else { horizon },
      ..it.parts.map(draw),
    ))
  } else if it.kind == "table" and it.columns.len() > 0 {
    set text(if it.columns.len() > 6 { 6.5pt } else { 7.3pt })
    table(
      columns: it.columns.len(),
      align: it.numeric.map(numeric => if numeric { right } else { left }),
      stroke: (bottom: rule, rest: none),
      inset: (x: 1.3mm, y: 1.25mm),
      table.header(..it.columns.map(name => text(muted, weight: "bold", name))),
      ..it.rows.map(row => if row.total and row.cells.slice(1).all(cell => cell == "") {
        table.cell(colspan: it.columns.len(), text(muted, weight: "bold", row.cells.first()))
      } else { cells-of(row) }).flatten(),
    )
  }
}

// Shrinks what would run over the page.
#let on-one-page(body) = layout(room => {
  let whole = block(width: room.width, breakable: false, body)
  let factor = room.height / measure(whole).height
  if factor >= 1 { whole } else { place(top + center, scale(factor * 100%, reflow: true, align(left, whole))) }
})

#for section in report.sections {
  if section.title != none { pagebreak(weak: true) }
  let body = {
    if section.title != none { heading(level: 1, wrapping(section.title)) }
    for it in section.blocks { draw(it) }
  }
  if report.short { on-one-page(body) } else { body }
}
