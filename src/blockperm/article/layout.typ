// How the article looks: its pages, numbers, figures and tables.

#let facts = json("facts.json")
#let accent = rgb("#0072B2")
#let grey = luma(90)

#let pages(title, body) = {
  set document(title: title, date: none)
  set page(
    paper: "a4",
    margin: (x: 23mm, top: 22mm, bottom: 25mm),
    footer: context text(8pt, grey)[
      blockperm #facts.version · seed #facts.seed · not peer-reviewed
      #h(1fr) #counter(page).display()
    ],
  )
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.58em, spacing: 1em)
  set heading(numbering: "1.1")
  show heading: set text(accent)
  show heading.where(level: 1): set text(13pt)
  show heading.where(level: 2): set text(11.5pt)
  set math.equation(numbering: "(i)") // Arabic numbers are the paper's.
  show ref: it => if it.element == none or it.element.func() != math.equation { it } else {
    link(it.target, numbering("(i)", ..counter(math.equation).at(it.target)))
  }
  set list(spacing: 0.8em)
  set enum(spacing: 0.8em)
  show math.equation.where(block: false): box
  show raw: set text(0.95em)
  show raw: box
  show figure.caption: it => block(width: 100%, text(9pt)[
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
  show figure: set block(above: 1.4em, below: 1.4em)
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
  show regex("_(B(,[\dM])?|scS)"): it => sub(it.text.slice(1))
  words
}

#let origin(rule, ..details) = text(0.95em, grey)[Rule #raw(rule)\; #details.pos().join[\; ].]

#let data(..paths) = [data #paths.pos().map(path => raw(path.trim("data/results/", at: start))).join[, ]]

// The origin of a summary: a table of `figures`, or the study from which the article computed it.
#let made(path) = origin(if path.starts-with("figures") { "table" } else { "comparison" }, data(path))

#let share(percent) = ("0": [none], "100": [all]).at(percent, default: [#percent~%])

#let arxiv(number) = link("https://arxiv.org/abs/" + number)[arXiv:#number]

// A figure of the run. The paper's keep their numbers, and ours have letters.
#let drawn(name, number, caption, width: auto, tallest: 12cm) = {
  let tables = facts.figures.at(name, default: none)
  figure(
    kind: image,
    numbering: _ => number,
    if tables != none {
      let picture = image.with(name + ".pdf", alt: name)
      layout(space => if measure(picture(width: width), width: space.width).height > tallest {
        picture(height: tallest)
      } else { picture(width: width) })
    },
    caption: if tables == none [Not drawn: this run's config leaves out #raw(name).] else [
      #caption \
      #origin("figure", [notebook #raw(name)], if tables == () [no data] else { data(..tables) })
    ],
  )
}

#let beside(..figures) = block(
  breakable: false,
  spacing: 1.4em,
  grid(columns: (1fr, 1fr), gutter: 7mm, align: bottom, ..figures),
)

#let floating(body) = place(auto, float: true, clearance: 1.4em, body)

#let ruled(caption, headings, rows, text-columns: 1) = figure(
  caption: caption,
  text(9.5pt, table(
    columns: headings.len(),
    align: (x, _) => if x < text-columns { left } else { right },
    stroke: none,
    inset: (x: 6pt, y: 2.8pt),
    table.hline(stroke: 0.7pt),
    table.header(..headings),
    table.hline(stroke: 0.4pt),
    ..rows.flatten(),
    table.hline(stroke: 0.7pt),
  )),
)
