// The article's text. Each measured number, and each word that depends on one, comes from `facts`.

#import "layout.typ": *

#let title = "A replication of “Double-Cover-Based Analysis of the Bethe Permanent of Block-Structured Positive Matrices”"
#show: pages.with(title)

#let perm = math.class("normal", math.upright($p e r m$))
#let bethe = math.class("normal", $perm_"B"$)
#let cover(M) = math.class("normal", $perm_("B", #M)$)
#let claims = facts.claims
#let plural(count, one, many) = [#count #if str(count) == "1" { one } else { many }]
#let ours = if "line_by_n" in facts { ("line_or_theorem",) } + ("convergence", "correction")
#let letter(name) = numbering("A", 1 + ours.position(figure => figure == name))
#let holding(study) = [the study #raw(study), which has #facts.studies.at(study).description]

#block(par(justify: false, text(17pt, weight: "bold", hyphenate: false, title)))
#text(grey)[
  The paper is by Binghong Wu and Pascal O. Vontobel, arXiv:2601.17508 (2026) [1]. \
  This article was built by blockperm #facts.version, an independent implementation, from the tables of one run.
]

#let line-fig1 = facts.line_fig1.at("at").values().at(0, default: none)

#block(fill: accent.lighten(92%), inset: 9pt, width: 100%, above: 1.2em)[
  #text(12pt, accent)[*Verdict*]

  #if facts.changes != () [
    #set par(justify: false)
    *#facts.changes_heading:*
    #list(tight: true, spacing: 0.5em, ..facts.changes)
  ]

  *#prose(claims.main)* #prose(claims.details)
  The paper names no ensemble for its Figure~1, so we chose our own.

  #if "degree2" in facts.errors.convergence.of {
    let (first, last) = facts.errors.convergence.of.degree2
    [
      For a large positive $n times n$ matrix of a few large constant blocks, the theorem predicts the ratio of the permanent to an
      approximation of it. In the study #raw(facts.errors.convergence.study), the predicted logarithm is off by up to
      #num(first.leading) at $n$~=~#num(first.n)#if last != first [, and by up to #num(last.leading) at $n$~=~#num(last.n)].
    ]
  }
  #if facts.correction.out_of_range != none [
    Outside the theorem's range (@range), the study #raw(facts.correction.study) has errors of up to #num(facts.correction.out_of_range).
  ]
  #if line-fig1 != none and facts.line_fig1.line_wins [
    The theorem is a limit: at $n$~=~#num(line-fig1.n) in the study #raw(facts.line_fig1.study), its leading factor alone is
    at least as close to the ratio as the whole theorem, on #if line-fig1.theorem_closer == "0" [every matrix] else [most matrices] (@line).
  ]

  Beyond the paper, we prove a law for the whole family of Bethe approximations, of which the paper treats one. The proof is not
  peer-reviewed. We also give the next term in $1 slash n$, as a formal expansion, and a heuristic law for
  matrices that nearly fall apart.
]

= The question

The _permanent_ of an $n times n$ matrix $A$ is its determinant without the signs: the sum, over all
permutations $sigma$, of $product_i a_(i sigma(i))$. No efficient way to compute it is known. The _Bethe
permanent_ $bethe$ is an approximation that message passing finds quickly. For non-negative entries the ratio
$perm slash bethe$ is at least 1, and at most $2^(n slash 2)$ by Anari and Rezaei [5]. Yet for many ensembles it is near $sqrt(2 pi n slash e)$. The paper asks why.

It studies a simpler relative. An _$M$-cover_ of $A$ replaces each entry by that entry times an $M times M$
permutation matrix. The Bethe permanent of _degree_ $M$, written $cover(M)$, is the $M$-th root of the mean permanent of all
$M$-covers. Degree 1 is the permanent, and large degrees approach $bethe$. Ng and Vontobel [2] proved that
$perm slash cover(2) tilde root(4, pi n slash e)$ for the all-one matrix, where $tilde$ means that the quotient of
the two sides tends to 1. We call such a formula a _law_, and this one the _line_, after Figure 1.

The paper extends this to _block matrices_, which repeat the entry $b_(i j)$ of a positive $m times m$ matrix $B$
over $k_i$ rows and $l_j$ columns. The rows and columns of $B$ are called _types_. Such matrices arise in pattern maximum
likelihood (PML, @patterns). Scale the rows and columns of $A$
until each sums to 1, call the result $U$, and let $1 > rho_2 >= dots.c >= rho_m$ be its $m$ largest squared singular values.
So $rho_2$ is 0 if all rows of $B$ are proportional, and near 1 if the matrix nearly falls apart. The paper's
*theorem* is that, for a fixed positive $B$, as $n$ grows and each $k_i slash n$ and $l_j slash n$ tends to a positive limit,

$ (perm(A)) / (cover(2)(A)) tilde root(4, (pi n) / e) dot product_(i = 2)^m root(4, e^(-rho_i) / (1 - rho_i)). $ <theorem>

We call the product the _$rho$ factor_. We ask whether the paper's figures, numbers and intermediate statements
can be recovered from its text alone, and at what sizes the theorem can be trusted.

= Methods

*Computing the permanents.* No value that we set against a law uses an asymptotic step. For moderate $n$ and any
degree, a recursion sums over the integer matrices whose rows and columns total $M$; Huang, Kashyap and
Vontobel [3] expand the $M$-th power over the same matrices. All its terms are positive, and it also runs in exact rationals.
For large $n$ and few types, we evaluate an exact Cauchy integral by the trapezoid rule, on a number of nodes that does not
grow with $n$. Above degree 1, its integrand holds a series, which we cut where the terms no longer matter. The Bethe permanent comes from message passing and Newton's method, which stops when a dual bound certifies
the optimum. A second implementation takes the paper's definitions literally and shares no algorithm with these.
`docs/methods.md` has the details.

*Checking the statements.* Each statement that we check is a row of a table, with an expected
value, an observed value and a tolerance, from which its verdict follows (@verdicts). The paper's statements are
judged on the paper's settings, or not at all. Each row also has a _control_: a
wrong version of the statement, which the same check must reject. The row for the theorem has the verdict
“#claims.theorem.verdict”, with #num(claims.theorem.observed) observed, #num(claims.theorem.expected) expected and a
tolerance of #num(claims.theorem.tolerance). Its method reads: “#prose(claims.theorem.method)”

#let verdicts = claims.paper.keys().filter(verdict => verdict != "not judged" or claims.not_judged != ())
#ruled(
  [
    The statements checked, by verdict, without definitions and the gaps of @slips. No verdict is a proof.
    #origin("claims", data(claims.source))
  ],
  ([statements], ..verdicts),
  (([of the paper], claims.paper), ([of our own], claims.ours)).map(((whose, counts)) => (
    whose,
    ..verdicts.map(verdict => counts.at(verdict)),
  )),
) <verdicts>

*Rerunning.* The command `make` rebuilds every table, every figure and this article with Snakemake, and `make verify`
compares the tables with the published ones. Each caption names the workflow's rule and the data; paths that do not begin with
`figures` are below `data/results`. The measured numbers of this text are in `figures/replication.source.csv`.
In `figures/report.html`, each point of a study leads to its matrix.

= The paper's figures

Figures 1 to 6 keep the paper's numbers, and ours have letters. Two of the six show data, and come first.

#beside(
  drawn("fig1_ratio_scatter", "1", width: 100%)[
    The Bethe permanent (triangles) and that of degree 2 (circles) against the permanent, with the laws of
    the all-one matrix as lines.
  ],
  drawn("fig3_ratio_vs_n", "3", width: 100%)[
    The ratio of the permanent to that of degree 2 against $n$, with the law of the all-one matrix and the theorem.
  ],
)

*Figure 1* is the paper's motivation: it reports that random block matrices with $n = 5$ and $m = 2$ lie close to the two lines.
We draw #holding(facts.spread.study). Logarithmic axes hide the spread of such a cloud, so @spread divides each ratio by the value that its line stands for.

#ruled(
  [
    The ratios of the study #raw(facts.spread.study) over those of the all-one laws; 1 is on the line.
    #made(facts.spread.source)
  ],
  ([approximation], [matrices], [least], [5 %], [median], [95 %], [greatest]),
  facts.spread.of.pairs().map(((name, row)) => (
    name,
    ..("matrices", "min", "q05", "median", "q95", "max").map(key => num(row.at(key))),
  )),
) <spread>

*Figure 3* is the paper's numerical test, on a matrix for which it reports $rho_2 approx 0.0102$.
#if facts.fig3.study == "growth" and not facts.studies.growth.changed [
  Our study `growth` has that matrix, at the paper's sizes.
] else [
  In its place, this run draws #holding(facts.fig3.study).
]
#if "first" in facts.fig3 {
  let (first, last) = facts.fig3
  let which(end) = if first.label != last.label [for #raw(end.label)]
  [
    The ratio #which(first) is #num(first.ratio) at $n$~=~#num(first.n), where the theorem gives
    #num(first.theorem)#if last != first [, and #which(last) #num(last.ratio) at $n$~=~#num(last.n), where it gives #num(last.theorem)].
    There $rho_2$~=~#num(last.rho_2).
  ]
}
At the paper's $rho_2$ the $rho$ factor is negligible, as the paper says, so we test it in @next.

*Figures 2, 4, 5 and 6* are diagrams of the paper's argument. It writes the squares of $perm$ and of $cover(2)$ as sums
over a graph (Figure 2), counts their cycles as closed walks (Figures 4 and 5), and estimates the result by an
integral over a torus (Figure 6). The markers $t_i$ and $u_j$ count the rows and columns of each type, and
$W = B^top op("diag")(t) B op("diag")(u)$ weights one step of a walk.

#beside(
  [
    #drawn("fig2_factor_graphs", "2", width: 92%, tallest: 9cm)[
      The normal factor graphs whose partition sums are $perm(A)$, on the left, and $cover(2)(A)^2$.
    ]
    #drawn("fig4_trellis", "4", tallest: 9cm)[
      The trellis of column types. Its closed walks of $T$ steps add up to $tr W^T$.
    ]
  ],
  drawn("fig6_fundamental_domain", "6", width: 100%)[
    Two fundamental domains of the torus, for $m = 1$. The integrand is constant along $bold(c)$, and the red domain has
    chords of one length in that direction.
  ],
)

#drawn("fig5_kernel_factorization", "5", width: 92%)[
  From $W$ to the symmetric matrix $S$. (a) Each red box splits a marker $u_j$ into two square roots. (b) Each blue
  box is then an entry of $S$, so that a ring of $h$ boxes sums to $tr S^h$.
]

= Departures, slips and gaps <slips>

*Our departures.* We worked from one copy of the paper's LaTeX, which may differ from later versions on arXiv. That copy lacks the image
files, so we have not seen Figures 1, 2, 3 and 6, and drew them from their captions and the text. The paper names no distribution
for Figure 1, so we chose one: by default, uniform entries and uniformly random block sizes. The caption of Figure 5 puts $t_i$ inside
the factor $f$, while its drawing also gives $t_i$ a node; we keep only the node. The gallery, `figures/README.md`, lists the
smaller differences of each drawing.

#let entry(row, finding) = list.item[
  _#row.location.replace(regex("^[a-z]"), first => upper(first.text))._ #prose(row.statement) #finding #prose(row.note) #text(grey, raw(row.claim))
]

*Slips and conditions.*
#if claims.conditional == () [No statement needed a correction or a condition in this run.] else [
  In this run, #plural(claims.conditional.len(), [statement holds], [statements hold]) only with a correction or under a condition.
  Each is given first as the paper has it.
]

#for row in claims.conditional { entry(row)[*It holds #prose(row.condition).*] }

#if claims.gaps != () [
  *Gaps in the proof.* In #plural(claims.gaps.len(), [place], [places]), the argument needs a step that it does not justify.
  #if claims.gaps.all(row => row.claim not in claims.failed) [
    A lemma of ours in `docs/proof.md` supplies the missing steps, so the theorem stands.
  ]
  #for row in claims.gaps { entry(row, if row.condition != "" [*It holds #prose(row.condition).*]) }
]

#if claims.not_judged != () [
  *Not judged.* This run gives no verdict on #plural(claims.not_judged.len(), [statement], [statements]):
  #for row in claims.not_judged { entry(row, none) }
]

#if claims.failed.len() > 0 [
  *Failures.* #plural(claims.failed.len(), [statement fails its check], [statements fail their checks]) in this run:
  #for row in claims.failed.values() {
    entry(row)[*We observe #num(row.observed) for #num(row.expected), with a tolerance of #num(row.tolerance).*]
  }
]

= Beyond the paper

== The line or the theorem? <line>

The theorem is the line times the $rho$ factor, which is never below 1. The paper claims it only as a limit, so we ask where the factor
begins to help. The _error_ of a law is $abs(log("computed ratio" slash "law"))$.
#if line-fig1 != none [
  Of the #plural(line-fig1.matrices, [matrix], [matrices]) with $n$~=~#num(line-fig1.n) in the study #raw(facts.line_fig1.study) (Figure 1),
  #share(line-fig1.below_line) have a degree-2 ratio below the line, and the theorem is closer than the line for #share(line-fig1.theorem_closer).
  The worst errors are #num(line-fig1.worst_line) for the line and #num(line-fig1.worst_theorem) for the theorem. The second-order
  law of @next is closer than the line for #share(line-fig1.second_order_closer), and its worst error is #num(line-fig1.worst_second_order).
  #if facts.line_fig1.line_wins [So at this size it is not the $rho$ factor that explains our Figure 1.]
]

#if "line_by_n" in facts {
  let rows = facts.line_by_n.at("at").values()
  let shares = rows.map(row => [#share(row.theorem_closer) at $n$~=~#num(row.n)])
  [
    Figure A draws #holding(facts.line_by_n.study).
    #if shares != () [
      The theorem is the closer for #shares.join(", ", last: " and ").
      #let last = rows.last()
      Over the #plural(last.matrices, [matrix], [matrices]) of that size, the worst errors are #num(last.worst_line) for the line and
      #num(last.worst_theorem) for the theorem.
    ]

    #drawn("line_or_theorem", letter("line_or_theorem"))[
      The line against the theorem at degree 2. (a) The ratio over the line, against $rho_2$. (b) The median and the worst error of each law.
      (c) How often a law is closer than the line.
    ]
  ]
}

== One law for every degree

The paper treats degree 2, and announces a result for the Bethe permanent without stating it. Under its assumptions,
put $Delta = product_(i >= 2) (1 - rho_i)$, $s = 1 + sum_(i >= 2) rho_i$ and $Lambda = 2 pi n slash (e^s Delta)$.

#block(sticky: true)[*Theorem* (our proof, not peer-reviewed). _For each fixed degree $M >= 2$,_]

$
  (perm(A)) / (cover(M)(A)) tilde M^(-1 slash (2 M)) Lambda^((M - 1) slash (2 M)),
  quad "and" quad (perm(A)) / (bethe(A)) tilde sqrt(Lambda).
$ <law>

The case $M = 2$ is @theorem. The idea is that averaging over all covers is almost the same as spreading each entry evenly over an
$M times M$ _cell_, which gives another block matrix. Replace $A$ by $U$, which changes no ratio. The full proof is `docs/proof.md`, and these are
its steps.

+ *An identity.* Let $V$ be the spread matrix, with the entries of $U$ divided by $M$. Draw a permutation with its weight in
  $V$, and let it use the cell $C$ just $T_C$ times. Then $cover(M)(U)^M = perm(V) dot EE product_C w(T_C)$ exactly, where
  $w(t) = M^t (M - t)! slash M!$.
+ *The permanents.* Up to factorials, $perm(U)$ is the probability that independent draws of a column type, one for each row,
  total $l$. A local limit theorem gives $perm(U) tilde e^(-n) sqrt(2 pi n slash Delta)$, which is McCullagh's formula [4]. The same holds for $V$, with $M n$ for $n$.
  Ottolini and Starr [6] report an earlier proof of that formula for block matrices.
+ *The mean.* As $w(0) = w(1) = 1$, only cells that are used more than once count. Exchanging two rows bounds the chance of any set
  of them, uniformly in $n$. Only separate cells that are used twice survive the limit, and they give $e^((M - 1) s slash 2)$.
+ *Dividing* $perm(U)^M$ by the product of $perm(V)$ and that mean gives the first law.
+ *The Bethe permanent* is a maximum over doubly stochastic matrices. Inserting $U$ bounds it from below, and maximising entry by
  entry bounds it from above. Both bounds are $e^(-n + s slash 2) (1 + O(1 slash n))$.

== The next term <next>

Carrying these steps one order further gives a term $chi slash n$ in the logarithm of each ratio, with $chi$ in closed form
(`docs/mathematics.md`). This _second-order law_ is a formal expansion: we have not bounded its remainder. If it is right, the error falls
like $1 slash n$ without the term, and like $1 slash n^2$ with it, until rounding takes over; at small $n$ the term need not help, and where $chi$ is near 0 the error is small without it. Figure #letter("convergence") and @errors show the errors.
@coefficients sets $chi$ beside the value that the computed ratios give.

#floating(beside(
  drawn("convergence", letter("convergence"), width: 100%)[
    The error at degree 2 against $n$: of the theorem, with and without its $rho$ factor, and of the second-order law.
  ],
  drawn("correction", letter("correction"), width: 90%)[
    The ratio at degree 2 as $rho_2$ varies, over (a) the all-one law and (b) the theorem, with the crossover law.
  ],
))

#ruled(
  [
    The worst error among each study's matrices, at the smallest and the largest $n$ computed for each degree.
    Where the matrices end at different $n$, the worst end is shown.
    Errors below about $10^(-14)$ are those of rounding.
    #origin("comparison", data(..facts.errors.values().map(errors => errors.source)))
  ],
  ([study], [degree], ..([$n$], [law @law], [second order]) * 2),
  for errors in facts.errors.values() {
    for (name, ends) in errors.of {
      let degree = if name == "bethe" [Bethe] else { name.trim("degree") }
      (raw(errors.study), degree, ..ends.values().map(end => (end.n, end.leading, end.second_order).map(num)))
    }
  },
  text-columns: 2,
) <errors>

#ruled(
  [
    The coefficient $chi$ for the study #raw(facts.coefficients.study), as observed and in closed form.
    #made(facts.coefficients.source)
  ],
  ([matrix], [$rho_2$], [degree 2, observed], [closed form], [Bethe, observed], [closed form]),
  facts.coefficients.of.pairs().map(((label, row)) => (raw(label), ..row.values().map(num))),
) <coefficients>

== Where the paper's theorem stops <range>

The $rho$ factor grows without bound as $rho_2$ nears 1, but the ratio at a given $n$ cannot. The paper keeps $B$ fixed, and so claims nothing there. To be accurate, the theorem needs
$n (1 - rho_2) >> 1$. Otherwise few rows are matched across the weak link between the types, and their number is not
Gaussian. For two types on one side, treating it as a difference of two Poisson counts gives a _crossover law_ (Figure #letter("correction")). This is a heuristic.
#let compared(laws, things) = if laws.matrices != "0" [
  On #plural(laws.matrices, ..things), the worst error is #num(laws.theorem) for the theorem and #num(laws.crossover) for
  the crossover law, which is the worse of the two on #if laws.worse == "0" [none] else [#laws.worse] of them.
]
#compared(facts.correction, ([matrix], [matrices]).map(things => [#things of the study #raw(facts.correction.study)]))

== Pattern maximum likelihood <patterns>

The paper's motive is to estimate a distribution from how often each symbol of a sample occurs, whatever the symbols are. That
likelihood is a multiple of the permanent of a block matrix, with entries $q_i^(mu_j)$ for probabilities $q$ and
counts $mu$. The paper observes that $rho$ is small for many ensembles of interest, in particular in this setting. We draw
each $q_i$ uniformly from (0.4, 0.6), and ask whether that is so. #prose(claims.small_rho)

We fit at most two levels of
probability to each sample of @samples. The last column is the log-likelihood, in nats, that is lost by maximising
the Bethe permanent in the permanent's place. It compares two such fits, and both can lie far below a fit with more levels, so it says nothing of the loss there. `docs/pml.md` describes the default samples, among them the butterflies of Fisher, Corbet and Williams (1943).
#compared(facts.fits, ([fit to these samples and their subsamples], [fits to these samples and their subsamples]))

#ruled(
  [
    The ratio $perm slash cover(2)$ at each sample's fitted distribution, as computed and by three laws.
    #origin("pml_fits", data(facts.samples.source)) #made(facts.losses.source)
  ],
  ([sample], [$n$], [$rho_2$], [computed], [theorem], [without $rho$ factor], [crossover], [loss]),
  facts.samples.of.pairs().map(((name, row)) => (raw(name), ..row.values().map(num), num(facts.losses.of.at(name)))),
) <samples>

= Limits

- A numerical check covers only the matrices that it tries. The gaps of @slips are those that we noticed, and we have not
  refereed the rest of the proof. Results that it takes from textbooks have no checks of their own.
- Values at large $n$ come from floating-point quadrature. Its error is tested against independent routes, and not proved.
- Above degree 2, large $n$ is within reach only with few types and low degrees. For those degrees @errors rests on
  #holding(facts.errors.degrees.study). Our proof covers neither zeros in $B$
  nor blocks that stay small, and gives no rate for a finite degree.
- The fits of @samples are the best that our search finds with two levels, on a few samples. Other samples or more levels may behave differently.

#heading(numbering: none)[References]

#set text(9pt)
#set enum(numbering: "[1]")
+ B. Wu and P. O. Vontobel. Double-cover-based analysis of the Bethe permanent of block-structured positive matrices.
  #arxiv("2601.17508"), 2026.
+ K. S. Ng and P. O. Vontobel. Double-cover-based analysis of the Bethe permanent of non-negative matrices.
  #arxiv("2205.15186"), 2022. We quote its results as [1] states them.
+ Y. Huang, N. Kashyap and P. O. Vontobel. Degree-$M$ Bethe and Sinkhorn permanent based bounds on the permanent of a non-negative matrix.
  _IEEE Transactions on Information Theory_ 70, 5289–5308, 2024. #arxiv("2306.02280").
+ P. McCullagh. An asymptotic approximation for the permanent of a doubly stochastic matrix. _Journal of Statistical Computation
  and Simulation_ 84(2), 404–414, 2014. #arxiv("1205.5723").
+ N. Anari and A. Rezaei. A tight analysis of Bethe approximation for permanent. #arxiv("1811.02933"), 2018.
+ A. Ottolini and S. Starr. Pal's permanent conjecture: proof for block uniform matrices. #arxiv("2605.25274"), 2026. We know only its abstract.
