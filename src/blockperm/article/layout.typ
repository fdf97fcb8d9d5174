// How the article looks: its pages, numbers, figures and tables.

#let facts = json("facts.json")
#let accent = rgb("#0072B2")
#let grey = luma(90)

#let pages(title, body) = {
  set document(title: title, date: none)
  set page(
    paper: "a4",
    margin: (x: 19mm, top: 18mm, bottom: 21mm),
    footer: context text(8pt, grey)[
      blockperm #facts.version · seed #facts.seed · not peer-reviewed
      #h(1fr) #counter(page).display()
    ],
  )
  set text(font: "Libertinus Serif", size: 10pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.5em, spacing: 0.85em)
  set heading(numbering: "1.1")
  show heading: set text(accent)
  show heading.where(level: 1): set text(12pt)
  set math.equation(numbering: "(i)") // Arabic numbers are the paper's.
  show ref: it => if it.element == none or it.element.func() != math.equation { it } else {
    link(it.target, numbering("(i)", ..counter(math.equation).at(it.target)))
  }
  set list(spacing: 0.7em)
  set enum(spacing: 0.8em)
  show math.equation.where(block: false): box
  show raw: set text(0.95em)
  show raw: box
  show figure.caption: it => block(width: 100%, text(8.5pt)[
    #set align(left)
    #set par(justify: false)
    *#it.supplement #context it.counter.display(it.numbering).* #it.body
  ])
  show figure.where(kind: table): set figure.caption(position: top)
  // A user's table may be longer than a page.
  show figure.where(kind: table): it => {
    set block(breakable: it.body.child.children.len() > 200)
    it
  }
  show link: it => if type(it.dest) == str { text(accent, it) } else { it }
  show figure: set block(above: 1.2em, below: 1.2em)
  body
}

// A number that Python has rounded, such as "-4.1e-08" or "1e+09"; a dash where there is none.
#let num(value) = if value == none [–] else {
  let digits = value.replace("-", "−").trim(".", at: end)
  let power = digits.match(regex("^(.*\d)e\+?(−?)0*(\d+)$"))
  if power == none { digits } else {
    let (factor, sign, exponent) = power.captures
    box[#if factor != "1" [#factor#h(0.1em)×#h(0.1em)]10#super(sign + exponent)]
  }
}

// Text from the table of claims, with its plain-text subscripts lowered and its apostrophes curled.
#let prose(words) = {
  show regex("\b'\b"): "’"
  show regex("docs/proof\\.md#[\\w-]+"): raw("docs/proof.md")
  show regex("_(B(,[\dM])?|scS)"): it => sub(it.text.slice(1))
  words
}

// The heading of one of the article's two parts.
#let part(title) = block(sticky: true, above: 1.6em, below: 1em, width: 100%, inset: (bottom: 4pt), stroke: (bottom: 0.7pt + accent))[
  #heading(numbering: none, depth: 1, text(14pt, title))
]

#let at-n(n) = [at $n$~=~#num(n)]

#let plural(count, one, many) = [#count #if str(count) == "1" { one } else { many }]

#let arxiv(number) = link("https://arxiv.org/abs/" + number)[arXiv:#number]

// The grey end of a caption, which says where its content comes from.
#let origin(..details) = text(0.95em, grey)[From #details.pos().join(", ", last: " and ").]

#let data(path) = raw(path.trim("data/results/", at: start))

// Our own figures that this run has drawn, in the order of the text. They are lettered A, B, …
#let ours = facts.figures.keys().filter(name => not name.starts-with("fig"))
#let letter(name) = numbering("A", 1 + ours.position(other => other == name))
#let see(name) = if name in ours [ (Figure~#letter(name))]

// A figure of the run, at its natural size unless that is too large. The paper's figures have a
// `number`, and keep their place even if they are left out.
#let drawn(name, caption, number: none, placement: none) = {
  let numbering = _ => if number == none { letter(name) } else { number }
  let captioned = figure.with(kind: image, numbering: numbering, placement: placement)
  if name in facts.figures {
    let picture = image.with(name + ".pdf", alt: name)
    let fitted = layout(space => {
      let (width, height) = measure(picture())
      picture(width: width * calc.min(1, space.width / width, 11.5cm / height))
    })
    let tables = facts.figures.at(name)
    if tables.len() > 2 { tables = tables.map(path => path.replace(regex("[^/]*$"), "")).dedup() }
    captioned(fitted, caption: [#caption #origin([the notebook #raw(name)], ..tables.map(data))])
  } else if number != none {
    captioned(none, caption: [Not drawn: the config does not run the notebook #raw(name) under that name.])
  }
}

// Two columns, or one if the run has not drawn the figure for the other.
#let beside(align: bottom, ..parts) = {
  let present = parts.pos().filter(part => part != none)
  block(breakable: false, spacing: 1.2em, grid(columns: (1fr,) * present.len(), gutter: 5mm, align: align, ..present))
}

// A table. A heading is either one column's, or a pair: a head, and the columns that it spans.
#let ruled(caption, headings, rows, text-columns: 1, widths: none, total: none, placement: none) = {
  let (upper, lower) = ((), ())
  let has-spans = headings.any(heading => type(heading) == array)
  for heading in headings {
    if type(heading) == array {
      let (head, below) = heading
      let rule = place(bottom, dy: 3pt, line(length: 100%, stroke: 0.4pt))
      upper.push(table.cell(colspan: below.len(), align: center + bottom, inset: (bottom: 4.5pt), head + rule))
      lower += below
    } else {
      upper.push([])
      lower.push(heading)
    }
  }
  figure(
    caption: caption,
    placement: if rows.len() <= 15 { placement },
    text(8.5pt, {
      set par(justify: false)
      table(
        columns: if widths == none { lower.len() } else { widths },
        align: (x, _) => if x < text-columns { left } else { right },
        stroke: none,
        inset: (x: 4.2pt, y: 2.4pt),
        table.hline(stroke: 0.7pt),
        table.header(..if has-spans { upper }, ..lower.map(table.cell.with(align: bottom))),
        table.hline(stroke: 0.4pt),
        ..rows.flatten(),
        ..if total != none { (table.hline(stroke: 0.4pt), ..total) },
        table.hline(stroke: 0.7pt),
      )
    }),
  )
}
