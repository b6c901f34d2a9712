// Draws the JSON that api/formats/pdf.py prepares. Its strings are only ever placed as text, never evaluated.
#let doc = json(bytes(sys.inputs.document))

#let ink = rgb("#1b2733")
#let quiet = rgb("#55626f")
#let accent = rgb("#17405f")
#let alarm = rgb("#a81f17")
#let tint = rgb("#f1f4f7")
#let rule = 0.5pt + rgb("#d5dbe1")

#let flag(mark) = box(
  fill: if mark.level == "warning" { alarm } else { accent }, inset: (x: 4pt), outset: (y: 2.5pt), radius: 1.5pt,
  text(fill: white, weight: "bold", upper(mark.label)),
)

#set document(title: doc.full_title, author: doc.author)
#set text(font: ("Noto Sans", "Noto Sans CJK SC", "DejaVu Sans"), size: 9pt, fill: ink, lang: "en", ligatures: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 22mm, bottom: 22mm),
  header: context if here().page() > 1 {
    set text(size: 7.5pt, fill: quiet)
    grid(columns: (1fr, auto), gutter: 8pt, doc.running_title, doc.marks.map(flag).join(h(3pt)))
  },
  footer: context {
    set text(size: 7.5pt, fill: quiet)
    block(stroke: (top: rule), inset: (top: 5pt), grid(
      columns: (1fr, auto),
      [#doc.status#if doc.sha256 != none [ \ #text(size: 6.5pt)[SHA-256 #doc.sha256]]],
      align(right)[Page #here().page() of #counter(page).final().first() \ #text(size: 6.5pt, doc.numbers)],
    ))
  },
)

#show heading.where(level: 1): it => block(
  width: 100%, above: 20pt, below: 8pt, stroke: (bottom: 1.2pt + accent), inset: (bottom: 5pt), sticky: true,
  text(size: 12.5pt, fill: accent, it.body),
)
#show heading.where(level: 2): it => block(above: 14pt, below: 7pt, sticky: true, text(size: 10pt, it.body))

// A word too long for its cell may break anywhere, so that it cannot run over its neighbour.
#let words(value, longest: 24) = {
  show regex("[!-~¡-ӿ]{" + str(longest + 1) + ",}"): it => it.text.clusters().map(box).join()
  value
}
#let value(cell, longest: 24) = if cell.missing {
  text(fill: rgb("#8a4b00"), style: "italic", cell.text)
} else {
  words(cell.text, longest: longest)
  if cell.unit != none [ #box(text(fill: quiet, cell.unit))]
}
#let caption(title) = if title != none {
  block(above: 10pt, below: 5pt, sticky: true, text(size: 8.5pt, weight: "bold", fill: accent, words(title)))
}

#let paragraph(part) = {
  set text(size: 8pt, fill: quiet) if part.note
  block(words(part.text, longest: 64))
}

#let facts(part) = block(breakable: not part.short, table(
  columns: (9fr, 11fr), stroke: (x, y) => (bottom: rule), inset: (left: 0pt, right: 8pt, y: 4pt),
  ..part.items.map(item => (text(fill: quiet, words(item.label)), value(item.value, longest: 48))).flatten(),
))

#let rows(part) = block(breakable: not part.short, {
  set text(size: part.size * 1pt)
  set table.cell(breakable: part.tall)
  table(
    columns: part.columns.map(column => column.width * 1fr),
    align: (x, y) => (if part.columns.at(x).numeric { right } else { left }) + (if y == 0 { bottom } else { top }),
    fill: (x, y) => if y == 0 { tint },
    stroke: (x, y) => (bottom: rule),
    inset: (x, y) => (left: 3.5pt + part.columns.at(x).indent * 1pt, right: 3.5pt, y: 4pt),
    table.header(..part.columns.map(column => {
      strong(column.label)
      if column.unit != none [ \ #text(fill: quiet, column.unit)]
    })),
    ..part.rows.map(row => row.zip(part.columns).map(((cell, column)) => value(cell, longest: column.longest))).flatten(),
  )
})

#let diagram(part) = for strip in part.strips {
  block(above: 0pt, below: if strip == part.strips.last() { 8pt } else { 0pt }, layout(room => {
    let picture = image.with(bytes(strip), format: "svg", alt: part.title)
    let fits = measure(picture(width: room.width)).height < 240mm
    if fits { picture(width: room.width) } else { picture(height: 240mm) }
  }))
}

#text(size: 7.5pt, fill: quiet, tracking: 0.8pt)[CARBON BORDER ADJUSTMENT MECHANISM]
#block(above: 9pt, below: 9pt, text(size: 20pt, weight: "bold", fill: accent, doc.title))
#text(fill: quiet, doc.basis)
#v(4pt)

#for mark in doc.marks {
  let (edge, back) = if mark.level == "warning" { (alarm, rgb("#fdeceb")) } else { (accent, rgb("#e8f0f9")) }
  block(width: 100%, spacing: 6pt, fill: back, stroke: (left: 3pt + edge), inset: (x: 9pt, y: 7pt))[
    #text(weight: "bold", fill: edge, mark.label + ".") #mark.text
  ]
}

#block(width: 100%, above: 8pt, fill: tint, inset: 9pt, grid(
  columns: (34mm, 1fr), row-gutter: 6pt,
  ..doc.cover.map(((label, entry)) => (text(fill: quiet, label), words(entry, longest: 64))).flatten(),
))

#for section in doc.sections {
  heading(level: 1, words(section.title))
  for point in section.points {
    heading(level: 2, {
      if point.number != none {
        box(fill: accent, inset: (x: 4pt), outset: (y: 3pt), radius: 1.5pt, text(size: 9pt, fill: white, point.number))
        [ ]
        h(3pt)
      }
      words(point.title)
    })
    for part in point.blocks {
      caption(part.title)
      (paragraph: paragraph, facts: facts, table: rows, diagram: diagram).at(part.type)(part)
    }
  }
}
