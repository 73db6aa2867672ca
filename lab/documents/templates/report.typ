// Any report: a title, perhaps a summary, and a list of parts. All text arrives as data.
#let content = json(bytes(sys.inputs.content))
#let accent = rgb("#0B4F7C")
#let rule = 0.4pt + luma(190)
#let most-columns-at-full-size = 9 // a wider table is set smaller, to fit the page
#let most-rows-kept-together = 12 // a longer table may continue on the next page

#set document(title: content.title + " " + content.subtitle)
#set text(font: "Libertinus Serif", size: 10pt, ligatures: false, hyphenate: false)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 22mm),
  footer: context {
    set text(size: 8pt, fill: luma(70))
    grid(columns: (1fr, auto), column-gutter: 6mm, content.footer, [Page #counter(page).display("1 of 1", both: true)])
  },
)
#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt, fill: black)

// A hash is set in a fixed width, and any other long word may break anywhere.
#let plain(words) = {
  show regex("[!-~]{32,}"): it => if it.text.match(regex("^[0-9a-f]{64}$")) != none {
    text(font: "DejaVu Sans Mono", size: 6.3pt, it)
  } else { it.text.clusters().map(box).join() }
  words
}

#text(size: 20pt, weight: "bold", fill: accent, plain(content.title))
#v(-3mm)
#text(size: 13pt, plain(content.subtitle))
#v(-2mm)
#line(length: 100%, stroke: 1pt + accent)

// `inset` is the space around the text of a table's cell.
#let draw(parts, inset) = for part in parts {
  if part.kind == "Heading" {
    heading(level: 1, plain(part.text) + if part.status != none [: #part.status])
  } else if part.kind == "Paragraph" {
    par(plain(part.text))
  } else if part.kind == "Notes" {
    heading(level: 2, plain(part.title))
    list(..part.items.map(plain))
  } else if part.kind == "Facts" {
    table(
      columns: (42mm, 1fr), stroke: (x, y) => (bottom: rule), inset: (x: 0pt, y: inset.y + 0.5pt), column-gutter: 0pt,
      ..part.rows.map(((name, value)) => (text(fill: luma(70), plain(name)), plain(value))).flatten(),
    )
  } else if part.kind == "Figure" {
    align(center, image(bytes(part.svg), format: "svg", width: 92%))
  } else if part.kind == "Listing" {
    if part.title != "" { heading(level: 2, plain(part.title)) }
    set text(size: if part.headers.len() > most-columns-at-full-size { 7.8pt } else { 8.8pt })
    block(breakable: part.rows.len() > most-rows-kept-together, table(
      columns: part.headers.len(),
      align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
      stroke: (x, y) => (bottom: if y == 0 { 0.8pt } else { rule }),
      inset: inset,
      table.header(..part.headers.map(header => strong(plain(header.replace(" [", "\n["))))),
      ..part.rows.flatten().map(plain),
    ))
  } else {
    panic("unknown kind of part: " + part.kind)
  }
}

#if content.summary.len() > 0 {
  set text(size: 9.5pt)
  set par(spacing: 0.9em)
  draw(content.summary, (x: 6pt, y: 2.4pt))
  pagebreak()
}
#draw(content.parts, (x: 3.5pt, y: 3pt))
