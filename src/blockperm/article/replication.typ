// The article's text. Each measured number, and each word that depends on one, comes from `facts`.

#import "layout.typ": *

#let title = "A replication of “Double-Cover-Based Analysis of the Bethe Permanent of Block-Structured Positive Matrices”"
#show: pages.with(title)

#let perm = math.class("normal", math.upright($p e r m$))
#let bethe = math.class("normal", $perm_"B"$)
#let cover(M) = math.class("normal", $perm_("B", #M)$)
#let (claims, samples, correction, laws) = facts
#let convergence = facts.errors.convergence
#let trees = facts.at("trees", default: (quoted: (:)))
#let has-trees = trees.quoted != (:)
#let holding(study) = [the study #raw(study.study), which has #study.description]
#let plainly(name) = facts.in_words.at(name, default: name)
#let between(band) = [between #num(band.least) and #num(band.greatest)]
#let matrices(count) = plural(count, [matrix], [matrices])
#let median-and-worst(errors) = (num(errors.median), num(errors.worst))

#block(par(justify: false, text(16pt, weight: "bold", hyphenate: false, title)))
#text(grey)[
  The paper is by Binghong Wu and Pascal O. Vontobel, arXiv:2601.17508 (2026) [1]. \
  This article was built by blockperm #facts.version, an independent implementation, from the tables of one run (@rebuilding).
]

// The findings of the verdict. One is `none` if this run lacks its evidence.

#let on-the-theorem = [
  #if "theorem" in claims.confirmed [*The theorem holds.*] else [*Our check of the theorem does not pass.*]
  Its _error_ is $abs(log("ratio" slash "formula"))$, so 0.01 is about 1~%.
  #if "degree2" in convergence.of {
    let (first, last, bases) = convergence.of.degree2
    [On the #matrices(bases) that we let grow, the worst error is #num(first.leading) #at-n(first.n)]
    if last != first [, and #num(last.leading) #at-n(last.n)]
    if convergence.falls_like_one_over_n [. For large $n$ it falls like $1 slash n$]
    [.]
    let random = facts.random_at_first_n
    if random != (:) {
      let study = facts.random.concentration
      let which = if study.study == "concentration" and study.published [our #random.matrices random block matrices] else [#matrices(random.matrices) of the study #raw(study.study)]
      [ Over all #which with $n$~=~#num(random.n), its median is #num(random.theorem.median) and its worst is #num(random.theorem.worst).]
    }
  }
]

#let on-figure-1 = if "degree2" in claims.bands [
  *The paper's Figure 1 holds at degree 2 for every distribution.* It shows that random $5 times 5$ matrices of four positive blocks lie near the line. The paper does not
  name their distribution, and need not: we prove that every such matrix has a ratio #between(claims.bands.degree2) times the line.
]

#let on-the-range = if "worst" in correction {
  let worst = correction.worst
  [
    *The theorem is a limit, and some matrices need a much larger $n$.* In our test of this, the worst matrix has $n$~=~#num(worst.n)#if worst.nearly_apart [ and nearly falls into
    separate blocks]. There the formula is #num(worst.times_off) times too #if worst.too_high [high] else [low], and at a fixed $n$ its error has no bound. This does not contradict the paper.
  ]
}

#block(fill: accent.lighten(92%), inset: 9pt, width: 100%, above: 1.2em)[
  #text(12pt, accent)[*Verdict*]

  #if facts.changes != () [
    #set par(justify: false)
    *#facts.changes_heading:*
    #list(tight: true, spacing: 0.5em, ..facts.changes)
  ]

  The permanent of an $n times n$ matrix is very hard to compute. The Bethe permanent approximates it quickly, and has simpler relatives of degree 2, 3, and so on.
  The paper studies the _ratio_ of the permanent to the one of degree 2, for positive matrices that consist of a few constant blocks. Its theorem says that for large $n$
  this ratio is $(pi n slash e)^(1 slash 4)$, which we call _the line_, times a _$rho$~factor_ that grows as the matrix nears a set of separate blocks.

  *#prose(claims.main)* #prose(claims.details)

  #enum(..(on-the-theorem, on-figure-1, on-the-range).filter(finding => finding != none))

  Part I is the replication, and can be read alone. Part II has what we add: the evidence for these findings,
  a proof for every degree, #if has-trees [a test on fitted samples, and an unproved law that needs no blocks] else [and a test on fitted samples].
]

#part[Part I. The replication]

= The paper's question and answer

The _permanent_ of an $n times n$ matrix $A$ is its determinant without the signs: the sum, over all
permutations $sigma$, of the _weight_ $a_sigma = product_i a_(i sigma(i))$. The _Bethe permanent_ $bethe$ is an approximation that message passing finds quickly [2].
For non-negative entries, $perm slash bethe$ is at least 1 by Gurvits [3], and at most $2^(n slash 2)$ by Anari and Rezaei [4].
Yet for many kinds of random matrices it is near $sqrt(2 pi n slash e)$. The paper asks why.

It studies a simpler relative. An _$M$-cover_ of $A$ replaces each entry by that entry times an $M times M$
permutation matrix. The Bethe permanent of _degree_ $M$, written $cover(M)$, is the $M$-th root of the mean permanent of all
$M$-covers. Degree 1 is the permanent, and large degrees approach $bethe$ [2]. Ng and Vontobel [5] proved that
$perm slash cover(2) tilde (pi n slash e)^(1 slash 4)$ for the all-one matrix, where $tilde$ means that the quotient of
the two sides tends to 1. We call such a formula a _law_. This one is the line, since Figure 1 draws it as one.

The paper extends this to _block matrices_, which repeat the entry $b_(i j)$ of a positive $m times m$ _base_ $B$
over $k_i$ rows and $l_j$ columns. The rows and columns of $B$ are called _types_. Its
*theorem* is that, for a fixed $B$, as $n$ grows and each $k_i slash n$ and $l_j slash n$ tends to a positive limit,

$ (perm(A)) / (cover(2)(A)) tilde root(4, (pi n) / e) dot product_(i = 2)^m root(4, e^(-rho_i) / (1 - rho_i)). $ <theorem>

The product is the $rho$ factor. The numbers $1 > rho_2 >= dots.c >= rho_m >= 0$ are eigenvalues, which @chain defines.
They are 0 if all rows of $B$ are proportional, and $rho_2$ is near 1 if the matrix nearly falls into separate blocks.
Block matrices arise in _pattern maximum likelihood_ (PML) [6], which estimates a distribution from how often the symbols of a sample repeat.
We ask whether the paper's argument, figures and numbers can be recovered from its text alone.

= Methods <rebuilding>

*Computing the permanents.* No value that we set against a law uses an asymptotic step. For moderate $n$, a _lattice recursion_ sums the positive terms of
an expansion of the mean over all covers, which Huang, Kashyap and Vontobel [7] also use. For large $n$ and few types, we evaluate an exact Cauchy integral by the trapezoid rule.
The Bethe permanent comes from message passing and Newton's method. A second implementation takes the paper's definitions literally, and shares no algorithm with these.

*Outside evidence.* The paper's first author has published values for 1,120 matrices with $n = 3$ and 4, from earlier work and from code of his own [8]. Our values agree with his to a relative $10^(-12)$ for degrees 1 and 2, and for the _scaled Sinkhorn permanent_, another approximation. Our Bethe permanents agree to $5 times 10^(-5)$; his code iterates these to a tolerance. `docs/audit.md` describes this comparison, which a run does not repeat.

*Checking the statements.* Each statement is measured against an expected value, with a tolerance. An equation that passes is an _exact identity_ on the cases tried, and a limit
or bound has _numerical support_. Most laws are judged by their error, which must fall like $1 slash n$; with a wrong constant it cannot. Each statement also has a _control_: a
wrong version, which the same check must reject. No such check is a proof.

#let commit = if facts.revision.commit != none { facts.revision.commit.slice(0, 12) }
*Rebuilding this article.*
#if commit == none [It was not built from a git checkout, so it names no commit. It was built] else [
  It was built from commit #raw(commit)#if facts.revision.dirty [, with changes that were not committed, and]
]
with #facts.environment.join(", ", last: " and ")\; the project's `requirements.txt` pins every package.
The command #raw(if commit == none { "blockperm reproduce FOLDER" } else { "git checkout " + commit + " && make" }) rebuilds every table, every figure and this article with the shipped settings,
and `blockperm trace replication.pdf` prints the settings of this run.
A _study_ is a named set of matrices in those settings. Each caption names its notebook, and its data in `data/results`. The measured numbers of this text are in `figures/replication.source.csv`.
Figures 1 to 6 and Eqs. (1) to (28) are the paper's.

= From the double cover to the theorem <chain>

#let outcome(step) = {
  let closeness = if "observed" in step [#num(step.observed), expected #num(step.expected) ± #num(step.tolerance)] else [tolerance #num(step.tolerance)]
  [#step.location: *#step.verdict* (#closeness).]
  if step.control_result != "rejected" [ *Its control is not rejected.*]
}

// Below a step: how its statements were checked, and what came out for each.
#let checked(..names) = {
  let steps = names.pos().filter(name => name in claims.steps).map(name => claims.steps.at(name))
  let lines = steps.map(step => step.method).dedup().map(method => [
    #prose(method) #steps.filter(step => step.method == method).map(outcome).join[ ]
  ])
  if lines != () {
    block(above: 0.8em, inset: (left: 7pt, y: 1pt), stroke: (left: 1.2pt + accent.lighten(50%)), {
      set text(8.5pt)
      set par(justify: false, spacing: 0.6em, leading: 0.5em)
      lines.join(parbreak())
    })
  }
}

The paper's argument has six steps. Beneath each are the method of our check, and its verdict.

*Step 1: the double cover halves each long cycle.* The square of $cover(2)$ is a sum over a factor graph (Figure 2). So it is, like $perm^2$, a sum over pairs of
permutations, but each cycle of length 2 or more in which the two differ counts only half [5]. With $c$ such cycles,

$ cover(2)(A)^2 = sum_(sigma, tau) a_sigma a_tau thin 2^(-c(sigma tau^(-1))). $ <penalty>

#checked("double_cover_graph", "penalty_for_cycles")

*Step 2: cycles are closed walks on the types.* Mark each row of type $i$ by $t_i$, and each column of type $j$ by $u_j$. The closed walks of $h$ steps (Figures 4 and 5) then have the total weight $tr S^h$, where
$S = op("diag")(u)^(1 slash 2) B^top op("diag")(t) B op("diag")(u)^(1 slash 2)$ is symmetric, with the eigenvalues $lambda_1 > lambda_2 >= dots.c >= lambda_m$.

#checked("closed_walks")

*Step 3: two generating functions.* Sets of cycles are counted by $exp sum_h tr S^h slash h$. Halving the terms with $h >= 2$, as @penalty asks, gives the second function:

$ C_1 (t, u) = 1 / (det(I - S)), quad quad C_2 (t, u) = (exp(tr S slash 2)) / sqrt(det(I - S)). $

Let $Z_1$ and $Z_2$ be their coefficients of $t^k u^l$. Then $perm(A)^2 = k! thin l! thin Z_1$ and $cover(2)(A)^2 = k! thin l! thin Z_2$, where $k! = product_i k_i !$.

#checked("gibbs_determinant_form", "degree2_determinant_form", "gibbs_coefficients", "degree2_coefficients")

*Step 4: the critical point.* Both functions are singular where $lambda_1 = 1$. By analytic combinatorics in several variables [9], their coefficients are governed by the _critical point_ $w$, at which also
$n thin partial lambda_1 slash partial log t_i = k_i$ and $n thin partial lambda_1 slash partial log u_j = l_j$. For $m = 2$ the paper builds it as $t_i = k_i x_i^2$ and $u_j = l_j y_j^2$, where the factors $x_i$ and $y_j$ scale the rows and columns of $A$
to the sum 1. The $rho_i$ are the other eigenvalues of $S$ there.

#checked("leading_eigenvalue", "gradient_alignment")

*Step 5: the coefficients for large $n$.* Each coefficient is an integral over a torus (Figure 6), which concentrates at $w$. There $C_1$ has a pole, and $C_2$ a square-root singularity:

$ Z_1 tilde K product_(i = 2)^m 1 / (1 - rho_i), quad quad Z_2 tilde K sqrt(e / (pi n)) product_(i = 2)^m sqrt(e^(rho_i) / (1 - rho_i)), quad quad
  K = (n sqrt(2 m) thin w^(-r)) / ((2 pi)^(m - 1) norm(r)^m sqrt(det cal(H))). $

Here $r = (k; l)$, and the Hessian $cal(H)$ is the curvature of the surface $lambda_1 = 1$ at $w$, in logarithmic coordinates.

#checked("gibbs_asymptotic_form", "degree2_asymptotic_form")

*Step 6: divide.* The factors $K$ and $k! thin l!$ cancel, and the square root of $Z_1 slash Z_2$ is the theorem, @theorem.

#checked("theorem")

= The paper's two experiments

*Figure 1* is the paper's motivation: it reports that random block matrices with $n = 5$ and $m = 2$ lie close to two lines.
It names no distribution, so we draw #holding(facts.spread).
#for (name, spread) in facts.spread.of [
  Divided by its line, the #name.replace(" ", "-") ratio runs from #num(spread.min) to #num(spread.max), with the median #num(spread.median).
]

*Figure 3* is its test of the theorem, on a matrix for which it reports $rho_2 approx 0.0102$.
#if facts.fig3.study == "growth" and not facts.fig3.changed [
  We compute that matrix, at the paper's sizes.
] else [
  In its place, this run draws #holding(facts.fig3).
]
#if "first" in facts.fig3 {
  let (first, last, rho_2) = facts.fig3
  let which(end) = if first.label != last.label [for #raw(end.label)]
  [The ratio #which(first) is #num(first.ratio) #at-n(first.n), where the theorem gives #num(first.theorem). ]
  if last != first [The ratio #which(last) is #num(last.ratio) #at-n(last.n), where it gives #num(last.theorem). ]
  [There we find $rho_2$~=~#num(rho_2).]
}
At the paper's $rho_2$ the $rho$ factor is negligible, as the paper says. So its figure cannot test that factor; the check of step 6 does.

#beside(
  drawn("fig1_ratio_scatter", number: "1")[
    The Bethe permanent (triangles) and that of degree 2 (circles) against the permanent, with the laws of
    the all-one matrix as lines.
  ],
  drawn("fig3_ratio_vs_n", number: "3")[
    The ratio of the permanent to that of degree 2 against $n$, with the line and the theorem.
  ],
)

= The verdicts <slips>

#let topics = (
  "Section I": [The bounds (3) and their tightness; the two lines of Figure 1; degree 1 and the limit of large degrees; the earlier laws (9) and (10); pattern likelihood as a permanent],
  "Section II": [With Appendix A: the sums of three factor graphs; their valid configurations; the penalty for cycles (14), and the bound that follows],
  "Section III": [Closed walks; the spectral gap; the generating functions (17)–(24); the unique critical point; the asymptotic forms (25) and (26); the theorem and its corollary],
  "Section IV": [The example's $rho_2$; its negligible $rho$ factor; Figure 3],
  "Section V": [Message passing behaves like the scaling of rows and columns],
  "Appendix B": [The symmetric form $S$ of the walks' matrix],
  "Appendix C": [Minimal and critical points; invariance under scaling; the amplitudes; the reduced Cauchy integral; the local expansions; the all-one example],
  "Appendix D": [The critical point from the scaling factors; its Perron vectors and derivatives; the forms and bounds in terms of the scaled Sinkhorn permanent],
)
#let tallied(counts) = (counts.judged, counts.identity, counts.supported, counts.conditional, counts.fails)

@verdicts counts the statements that we check, by the paper's sections. `figures/report.html` has each of them, with its method, its measurement and its control.
The lists below have all that does not simply hold. An item gives a statement that the paper makes or needs, in its notation, then our finding, and then the name of its check.

#ruled(
  [
    The paper's statements, and their verdicts. Definitions, results from textbooks, and the gaps and remarks that are listed in @slips are not counted.
    #origin(data(claims.source))
  ],
  ([where], [statements], [checked], ([hold as written], ([exact \ identity], [numerical \ support])), [with a \ correction], [fail]),
  topics.pairs().filter(((section, _)) => section in claims.sections).map(((section, words)) => (section, words, ..tallied(claims.sections.at(section)))),
  total: ([all], [], ..tallied(claims.counts)),
  text-columns: 2,
  widths: (auto, 1fr) + (auto,) * 5,
  placement: auto,
) <verdicts>

#let entry(row, finding: none) = list.item[
  _#row.location.replace(regex("^[a-z]"), first => upper(first.text))._ #prose(row.statement)
  #if finding != none { finding } else if row.condition != "" [*It holds #prose(row.condition).*]
  #prose(row.note) #text(grey, raw(row.claim))
]
#let listing(heading, items) = if items != () {
  block(sticky: true, heading)
  set text(9pt)
  items.join()
}

#listing(
  [*Failures.* #plural(claims.failed.len(), [statement fails its check], [statements fail their checks]) in this run.],
  claims.failed.values().map(row => entry(row, finding: [*We observe #num(row.observed) for #num(row.expected), with a tolerance of #num(row.tolerance).*])),
)
#listing(
  [
    *Gaps in the proof.* We noticed #plural(claims.gaps.len(), [place], [places]) where the argument needs a step that it does not justify.
    #if claims.gaps.all(row => row.claim not in claims.failed) [
      Lemma 4 of `docs/proof.md` supplies what is missing there. That the theorem stands rests on our own whole proof, on the same page.
    ]
  ],
  claims.gaps.map(entry),
)
#listing([*Slips of wording.* Nothing rests on these.], claims.slips.map(entry))
#listing([*Remarks.* These hold with a qualification.], claims.conditions.map(entry))
#listing(
  [*Not judged.* This run gives no verdict on #plural(claims.not_judged.len(), [statement], [statements]).],
  claims.not_judged.map(entry),
)

*Limits of this replication.* We worked from one copy of the paper's LaTeX, which may differ from later versions on arXiv. It lacks the image
files, so we have not seen Figures 1, 2, 3 and 6, and drew them from their captions and the text; `figures/README.md` lists our departures.
A numerical check covers only the matrices that it tries. Apart from the gaps above, we have not refereed the paper's proof.
Values at large $n$ come from floating-point quadrature, whose error is tested against independent routes, and not proved.

#part[Part II. What we add]

#if "degree2" in claims.bands [
  = Figure 1 for every distribution

  With the paper's $n = 5$ and $m = 2$, the distribution hardly matters at degree 2. Scaling a row or a column changes no ratio, so a ratio depends on $B$ only through
  $kappa = b_11 b_22 slash (b_12 b_21)$. The smaller row and column blocks have the sizes (1,~1), (1,~2) or (2,~2), up to transposing. In each case
  $R = (perm slash cover(2))^2$ is a quotient of polynomials in $kappa$#see("every_ensemble"), and the signs of their coefficients prove that $96 slash 47 < R <= 160 slash 69$ (`docs/proof.md`).
  So the degree-2 ratio of such a matrix is always #between(claims.bands.degree2) times the line.
  #if "fig1_lies_in_band" in claims.confirmed [Every such matrix of Figure 1 lies in that band; a run fails if one does not.]
  #if "bethe" in claims.bands [The Bethe ratio stays #between(claims.bands.bethe) times its line, but this we only observe.]
  So narrow a band is special to small $n$: from $n = 6$ on, the degree-2 ratio can lie above the line.
]

#drawn("every_ensemble", placement: auto)[
  Every positive matrix with $n = 5$ and two types lies on one of three curves, by the sizes $k_1$ and $l_1$ of its smaller blocks. The points are the study's matrices of that kind.
]

= One law for every degree <additions>

The paper treats degree 2. Its conclusion announces precise results for the Bethe permanent too, for a forthcoming paper, so we claim no priority for that case.
Under the paper's assumptions, put $Lambda = (2 pi n slash e) product_(i >= 2) e^(-rho_i) slash (1 - rho_i)$. We prove this _#(laws.leading)_ for each fixed degree $M >= 2$; at $M = 2$ it is the theorem:

$
  (perm(A)) / (cover(M)(A)) tilde M^(-1 slash (2 M)) Lambda^((M - 1) slash (2 M)),
  quad "and" quad (perm(A)) / (bethe(A)) tilde sqrt(Lambda).
$ <law>

#beside(
  align: top,
  drawn("convergence")[The error at degree 2 against $n$: of the line, of the theorem, and of the #laws.second_order.],
  [
    The proof is in `docs/proof.md`, and is not peer-reviewed. Averaging over all covers is almost the same as spreading each entry evenly over an
    $M times M$ cell, which gives another block matrix. A local limit theorem gives the permanents of both matrices. This is McCullagh's formula [10], of which Ottolini and Starr [11]
    report a proof for block matrices that is earlier than ours. What remains is a factor for the cells that a permutation uses twice.
    The proof covers neither zeros in $B$ nor blocks that stay small.

    Carrying these steps one order further adds a term in $1 slash n$, in closed form (`docs/mathematics.md`). This _#(laws.second_order)_ is a formal expansion: we have not bounded its remainder.

    To test both laws, we let matrices grow from a few bases that we chose. We use #holding(convergence)#see("convergence"), and #holding(facts.errors.degrees).
    @errors gives the errors. On random bases they can be far larger (@random).
  ],
)

#let at-end = ([$n$], laws.leading, laws.second_order)
#ruled(
  [
    The worst error among each study's matrices, at its smallest and its largest $n$.
    A row with fewer bases than its study lacks those that are out of reach at its degree, so its errors can look smaller than they are.
    If the matrices end at different $n$, the worst end is shown. Errors below $10^(-14)$ are those of rounding.
    #origin(..facts.errors.values().map(errors => data(errors.source)))
  ],
  ([study], [degree], [bases], ([at the smallest size], at-end), ([at the largest size], at-end)),
  () + for errors in facts.errors.values() {
    for (name, ends) in errors.of {
      let degree = if name == "bethe" [Bethe] else { name.trim("degree") }
      let cells = (ends.at("first"), ends.at("last")).map(end => (end.n, end.leading, end.second_order).map(num))
      ((raw(errors.study), degree, ends.bases, ..cells),)
    }
  },
  text-columns: 2,
  placement: auto,
) <errors>

= Random matrices: the line or the theorem? <random>

The theorem is a limit, so it claims nothing at small sizes. It differs from the line only where $rho_2$ is large, and at small $n$ it can then be the worse of the two.
@closeness compares them on Figure 1’s matrices, and on #holding(facts.random.concentration).
#if facts.random_at_first_n != (:) {
  let random = facts.random_at_first_n
  [The theorem's worst error there #at-n(random.n) is on a matrix of the family “#plainly(random.worst_family)”.]
}
#if "large" in facts.random [To reach large $n$ we use #holding(facts.random.large).]

#let both = ([median], [worst])
#ruled(
  [
    The errors at degree 2, over all of a study's matrices of one size.
    #origin(..facts.random.values().map(study => data(study.source)).dedup())
  ],
  ([study], [$n$], [matrices], [$rho_2 < 0.1$], ([line], both), ([theorem], both), (laws.second_order, both)),
  facts.random.values().dedup(key: study => study.study).map(study => study.at("at").values().map(there => (
    raw(study.study), num(there.n), there.matrices, [#there.small_rho~%],
    ..(there.line, there.theorem, there.second_order).map(median-and-worst),
  ))).sum(),
  placement: auto,
) <closeness>

= Where the theorem stops <range>

The $rho$ factor grows without bound as $rho_2$ nears 1, but the ratio at a given $n$ cannot. The paper keeps $B$ fixed while $n$ grows, so this is no fault of its theorem.
It only limits the theorem's _range_, which needs $n (1 - rho_2) >> 1$. Otherwise few rows are matched across the weak link between the types,
and their number is not Gaussian. Nor does the theorem apply to a block that stays small as $n$ grows, which its assumptions exclude. If such a block barely mixes with the rest,
the formula can be far off even where $n (1 - rho_2)$ is large (`docs/mathematics.md`).

We test the range on #holding(correction)#see("correction").
#if "worst" in correction {
  let worst = correction.worst
  [Its worst matrix has $n$~=~#num(worst.n) and $rho_2$~=~#num(worst.rho_2). There the theorem gives #num(worst.theorem), and the ratio is #num(worst.ratio).]
}
For two types on one side, we can treat the number of rows that cross as a difference of two Poisson counts. That gives the _#(laws.crossover)_, which is a heuristic.
#if correction.matrices != "0" [
  On #matrices(correction.matrices) of this study, the worst error is #num(correction.theorem) for the theorem and #num(correction.crossover) for
  the #laws.crossover, which is the worse of the two on #if correction.worse == "0" [none] else [#correction.worse] of them.
]

#drawn("correction", placement: auto)[
  The ratio at degree 2 as $rho_2$ varies, over (a) the line and (b) the theorem, with the #laws.crossover.
]

= Fitted samples

The paper's motive is PML, whose likelihood is a multiple of the permanent of a block matrix, with the entries $q_i^(mu_j)$ for probabilities $q_i$ and counts $mu_j$.
To each sample of @samples we fit a distribution with at most two distinct probabilities.
#if samples.published [
  Corbet counted how often each species of butterfly was caught in Malaya [12]. His counts leave out the 119 commonest species, each caught more than 24 times.
  We drew the other samples from the distributions that they are named after.
  Such matrices lie outside the theorem's assumptions: Corbet's has $2 times 25$ types, and some of its blocks have only 3 columns.
  Still, the $rho$ factor closes most of the line's gap on his counts. On Zipf's sample, whose matrix nearly falls into separate blocks, it is far off.
] else [
  This run's samples are not the published ones, which include the butterflies of Fisher, Corbet and Williams [12].
]
The paper observes that $rho$ is small in the PML setting. That depends on the sample: $rho_2$ is 0.1 or more for #samples.with_large_rho of these #samples.of.len().
The numbers belong to the fit, and one with more than two distinct probabilities gives others (`docs/pml.md`).

#ruled(
  [The degree-2 ratio at each sample's fitted distribution, as computed and by three laws. #origin(data(samples.source))],
  ([sample], [$n$], [$rho_2$], [computed], [theorem], [line], laws.crossover),
  samples.of.pairs().map(((name, fit)) => (if samples.published { plainly(name) } else { raw(name) }, ..fit.values().map(num))),
  placement: auto,
) <samples>

#if has-trees [
  = A law without blocks

  The paper opens with the observation that the ratio concentrates for many ensembles. Its theorem is about a fixed number of types, so the #laws.leading's errors without blocks are no fault of the paper.
  For any positive matrix, let $gamma$ be the doubly stochastic matrix that attains the Bethe permanent [2]. Join row $i$ to column $j$ by an edge of weight $gamma_(i j) (1 - gamma_(i j)) slash (1 - 2 gamma_(i j))$,
  and let $T$ be the sum over this graph's spanning trees. For a large degree $M$, Laplace's method gives

  $ (cover(M))^M = sqrt(M Lambda) thin (bethe)^M exp(c slash M + dots.c), quad quad Lambda = (2 pi) / T product_(i, j) (1 - gamma_(i j))^2 / (1 - 2 gamma_(i j)). $

  The limit is standard [13, 14], and `docs/mathematics.md` has the _next term_ $c$. We only observe that the expansion already holds at $M = 1$ and 2. That is the _#(laws.trees)_: for the Bethe permanent,
  the ratio is $sqrt(Lambda) thin e^c$. The law also gives a _likely error_, which we calibrated on exact values, and which is no bound.

  #let quoted = trees.quoted
  #let groups = (
    ..trees.free.values().map(group => group + (name: plainly(group.family))),
    ..trees.blocks.values().filter(study => "trees" in study).dedup(key: study => study.study).map(study => study + (name: raw(study.study))),
  )
  On #matrices(quoted.matrices) (#plainly(quoted.family)) with $n$~=~#num(quoted.n) and exact ratios, this law's median error is #num(quoted.trees.median) and its worst #num(quoted.trees.worst).
  The median is #num(quoted.line.median) for the line, and #num(quoted.leading.median) for the #laws.leading#see("any_matrix"). But it is not always the best law (@without-blocks).
  #if trees.small_rho.matrices != "0" [
    Of Figure~1’s #matrices(trees.small_rho.matrices) with $rho_2 < 0.1$, the #laws.second_order is closer on #trees.small_rho.second_order_closer.
  ]
  #let harmed = groups.filter(group => group.without_c.has_lower_median == true)
  #if harmed != () [
    And $c$ makes the median error worse in #plural(harmed.len(), [row], [rows]) of the table: #harmed.map(group => [#group.name #at-n(group.n)]).join("; ", last: "; and ").
  ]
  Where blocks barely mix, $c$ can be huge.

  #let against = ([median], [worst], [closer])
  #ruled(
    [
      The errors for the Bethe permanent: above on #trees.studies.map(study => raw(study.study)).join(" and "), and below on block matrices. Every ratio is exact.
      “Closer” counts the matrices on which a law beats the #laws.trees.
      A number in brackets counts those that are left out, since that law has no value for them.
      #origin([each study's `comparison.csv` and `predictions.csv`])
    ],
    ([matrices], [$n$], [count], (laws.trees, both), ([the same without $c$], against), (laws.second_order, against), ([line], both)),
    groups.map(group => (
      group.name, num(group.n), [#group.matrices#if group.without_value != "0" [~(#group.without_value)]],
      median-and-worst(group.trees),
      ..(group.without_c, group.second_order).map(law => (median-and-worst(law), num(law.closer))),
      median-and-worst(group.line),
    )),
    placement: auto,
  ) <without-blocks>

  #drawn("any_matrix", placement: top)[
    The errors for the Bethe permanent. First each law's median for each family. Past the exact reach, the ratio is sampled by a method that uses no law (filled marks):
    a bar spans two standard errors each way, and an arrow hangs from the upper limit of an error that the noise hides.
    The last panel sets the #laws.trees's error on each exact ratio against its likely error; a cross marks where $c$ makes it worse.
  ]
]

#place.flush()

#heading(numbering: none)[References]

#show enum: set text(8.5pt)
#show enum: set par(leading: 0.45em)
#set enum(numbering: "[1]", spacing: 0.5em)
+ B. Wu and P. O. Vontobel. Double-cover-based analysis of the Bethe permanent of block-structured positive matrices.
  #arxiv("2601.17508"), 2026.
+ P. O. Vontobel. The Bethe permanent of a nonnegative matrix. _IEEE Transactions on Information Theory_, March 2013. #arxiv("1107.4196").
+ L. Gurvits. Unleashing the power of Schrijver's permanental inequality with the help of the Bethe approximation. #arxiv("1106.2844"), 2011.
+ N. Anari and A. Rezaei. A tight analysis of Bethe approximation for permanent. #arxiv("1811.02933"), 2018.
+ K. S. Ng and P. O. Vontobel. Double-cover-based analysis of the Bethe permanent of non-negative matrices.
  #arxiv("2205.15186"), 2022. We quote its results as [1] states them.
+ A. Orlitsky, N. P. Santhanam, K. Viswanathan and J. Zhang. On modeling profiles instead of values. _Uncertainty in Artificial Intelligence_, 2004. As cited in [1].
+ Y. Huang, N. Kashyap and P. O. Vontobel. Degree-$M$ Bethe and Sinkhorn permanent based bounds on the permanent of a non-negative matrix.
  _IEEE Transactions on Information Theory_ 70, 5289–5308, 2024. #arxiv("2306.02280").
+ B. Wu. #link("https://github.com/Rmcher/Degree-M-Bethe-and-Sinkhorn-Permanent")[github.com/Rmcher/Degree-M-Bethe-and-Sinkhorn-Permanent], commit a1a67f3.
+ R. Pemantle, M. C. Wilson and S. Melczer. _Analytic Combinatorics in Several Variables_, second edition, 2024. As cited in [1].
+ P. McCullagh. An asymptotic approximation for the permanent of a doubly stochastic matrix. _Journal of Statistical Computation
  and Simulation_ 84(2), 404–414, 2014. #arxiv("1205.5723").
+ A. Ottolini and S. Starr. Pal's permanent conjecture: proof for block uniform matrices. #arxiv("2605.25274"), 2026. We know only its abstract.
+ R. A. Fisher, A. S. Corbet and C. B. Williams. The relation between the number of species and the number of individuals in a random sample of an
  animal population. _Journal of Animal Ecology_ 12(1), 42–58, 1943.
#if has-trees {
  enum.item(13)[C. Greenhill, S. Janson and A. Ruciński. On the number of perfect matchings in random lifts. _Combinatorics, Probability and Computing_ 19, 791–817, 2010. We know only a summary.]
  enum.item(14)[R. Mori and T. Tanaka. New generalizations of the Bethe approximation via asymptotic expansion. #arxiv("1210.2592"), 2012. We know only its abstract.]
}

#heading(numbering: none)[Appendix: the paper's diagrams]

#block(sticky: true)[The matrix $W = B^top op("diag")(t) B op("diag")(u)$ weights one step of a walk. It has the eigenvalues of $S$.]

#beside(
  [
    #drawn("fig2_factor_graphs", number: "2")[
      The normal factor graphs whose partition sums are $perm(A)$, on the left, and $cover(2)(A)^2$.
    ]
    #drawn("fig4_trellis", number: "4")[
      The trellis of column types. Its closed walks of $h$ steps add up to $tr(W^h)$.
    ]
  ],
  drawn("fig6_fundamental_domain", number: "6")[
    Two fundamental domains of the torus, for $m = 1$. The integrand is constant along $bold(c)$, and the orange domain has
    chords of one length in that direction.
  ],
)

#drawn("fig5_kernel_factorization", number: "5")[
  From $W$ to the symmetric matrix $S$. (a) Each orange box splits a marker $u_j$ into two square roots. (b) Each blue
  box is then an entry of $S$, so that a ring of $h$ boxes sums to $tr S^h$. The paper's caption puts $t_i$ inside $f$, and its drawing also gives $t_i$ a node; we keep only the node.
]
