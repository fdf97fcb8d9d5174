// The article's text. Each measured number, and each word that depends on one, comes from `facts`.

#import "layout.typ": *

#let title = "A replication of “Double-Cover-Based Analysis of the Bethe Permanent of Block-Structured Positive Matrices”"
#show: pages.with(title)

#let perm = math.class("normal", math.upright($p e r m$))
#let bethe = math.class("normal", $perm_"B"$)
#let cover(M) = math.class("normal", $perm_("B", #M)$)
#let claims = facts.claims
#let plural(count, one, many) = [#count #if str(count) == "1" { one } else { many }]

#block(par(justify: false, text(17pt, weight: "bold", hyphenate: false, title)))
#text(grey)[
  The paper is by Binghong Wu and Pascal O. Vontobel, arXiv:2601.17508 (2026) [1]. \
  This article was built by blockperm #facts.version, an independent implementation, from the tables of one run.
]

#block(fill: accent.lighten(92%), inset: 9pt, width: 100%, above: 1.2em)[
  #text(12pt, accent)[*Verdict*]

  #if claims.reproduced [*This run reproduces the paper's theorem numerically.*] else [
    *This run does not confirm the paper's theorem.*
  ]
  #claims.headline

  #if "degree2" in facts.errors.convergence.of {
    let (first, last) = facts.errors.convergence.of.degree2
    [
      For a large $n times n$ matrix of constant blocks, the theorem predicts the ratio of the permanent to an
      approximation of it. In our study of convergence, the predicted logarithm is off by up to #num(first.leading) at $n$~=~#num(first.n)#if last != first [, and by up to
      #num(last.leading) at $n$~=~#num(last.n)].
    ]
  }
  #if facts.correction.out_of_range != none [
    Outside the theorem's range (@range), the study `correction` has errors of up to #num(facts.correction.out_of_range).
  ]

  Beyond the paper, we prove a law for the whole family of Bethe approximations, of which the paper treats one. The proof is not
  peer-reviewed. We also give the next term in $1 slash n$, as a formal expansion, and a heuristic law for
  matrices that nearly fall apart.
]

= The question

The _permanent_ of an $n times n$ matrix $A$ is its determinant without the signs: the sum, over all
permutations $sigma$, of $product_i a_(i sigma(i))$. No efficient way to compute it is known. The _Bethe
permanent_ $bethe$ is an approximation that message passing finds quickly. For non-negative entries the ratio
$perm slash bethe$ lies between 1 and $2^(n slash 2)$, yet in practice it is often near $sqrt(2 pi n slash e)$. The paper asks why.

It studies a simpler relative. An _$M$-cover_ of $A$ replaces each entry by that entry times an $M times M$
permutation matrix. The Bethe permanent of _degree_ $M$, written $cover(M)$, is the $M$-th root of the mean permanent of all
$M$-covers. Degree 1 is the permanent, and large degrees approach $bethe$. Ng and Vontobel [2] found that
$perm slash cover(2) tilde root(4, pi n slash e)$ for the all-one matrix, where $tilde$ means that the quotient of
the two sides tends to 1.

The paper extends this to _block matrices_, which repeat the entry $b_(i j)$ of a positive $m times m$ matrix $B$
over $k_i$ rows and $l_j$ columns. The rows and columns of $B$ are called _types_. Such matrices arise in pattern maximum
likelihood (PML, @patterns). Scale the rows and columns of $A$
until each sums to 1, call the result $U$, and let $1 > rho_2 >= dots.c >= rho_m$ be its $m$ largest squared singular values.
So $rho_2$ is 0 if all rows of $B$ are proportional, and near 1 if the matrix nearly falls apart. The paper's
*theorem* is that, for fixed $B$ and blocks that grow in proportion to $n$,

$ (perm(A)) / (cover(2)(A)) tilde root(4, (pi n) / e) dot product_(i = 2)^m root(4, e^(-rho_i) / (1 - rho_i)). $ <theorem>

We call the product the _$rho$ factor_. We ask whether the paper's figures, numbers and intermediate statements
can be recovered from its text alone, and at what sizes the theorem can be trusted.

= Methods

*Computing the permanents.* No value that we set against a law uses an asymptotic step. For moderate $n$ and any
degree, a recursion sums over the integer matrices whose rows and columns total $M$; Huang, Kashyap and
Vontobel [3] expand the $M$-th power over the same matrices. All its terms are positive, and it also runs in exact rationals.
For large $n$ and degrees 1 and 2, we evaluate a Cauchy integral by the trapezoid rule, on a number of nodes that does not
grow with $n$. The Bethe permanent comes from message passing and Newton's method, which stops when a dual bound certifies
the optimum. A second implementation takes the paper's definitions literally and shares no algorithm with these.
`docs/methods.md` has the details.

*Checking the statements.* Each statement that we check is a row of a table, with an expected
value, an observed value and a tolerance, from which its verdict follows (@verdicts). Each row also has a _control_: a
wrong version of the statement, which the same check must reject. The row for the theorem has the verdict
“#claims.theorem.verdict”, with #num(claims.theorem.observed) observed, #num(claims.theorem.expected) expected and a
tolerance of #num(claims.theorem.tolerance). Its method reads: “#prose(claims.theorem.method)”

#ruled(
  [The statements checked, by verdict. No verdict is a proof. #origin("claims", data(claims.source))],
  ([statements], ..claims.paper.keys()),
  (([of the paper], ..claims.paper.values().map(str)), ([of our own], ..claims.ours.values().map(str))),
) <verdicts>

*Rerunning.* The command `make` rebuilds every table, every figure and this article with Snakemake, and `make verify`
compares the tables with the published ones. Each caption names the workflow's rule and the data; paths that do not begin with
`figures` are below `data/results`. In `figures/report.html`, each point of a study leads to its matrix.

= The paper's figures

Figures 1 to 6 keep the paper's numbers. Two of them show data, and come first.

#beside(
  drawn("fig1_ratio_scatter", "1", width: 100%)[
    The Bethe permanent (triangles) and that of degree 2 (circles) against the permanent, with the laws of
    the all-one matrix as lines.
  ],
  drawn("fig3_ratio_vs_n", "3", width: 100%)[
    The ratio of the permanent to that of degree 2 against $n$, with the law of the all-one matrix and the theorem.
  ],
)

*Figure 1* is the paper's motivation: it reports that small random block matrices lie close to the two lines. Logarithmic
axes hide the spread of such a cloud, so @spread divides each ratio by the value that its line stands for.

#ruled(
  [
    The ratios of the study `scatter` over those of the all-one laws; 1 is on the line.
    #origin("table", data(facts.spread.source))
  ],
  ([approximation], [matrices], [least], [5 %], [median], [95 %], [greatest]),
  facts.spread.of.pairs().map(((name, row)) => (
    name,
    ..("matrices", "min", "q05", "median", "q95", "max").map(key => num(row.at(key))),
  )),
) <spread>

#let (first, last) = facts.fig3
*Figure 3* is the paper's numerical test, for which it reports $rho_2 approx 0.0102$. Our study `growth` has
$rho_2$~=~#num(last.rho_2) at its largest $n$. The ratio is #num(first.ratio) at $n$~=~#num(first.n), where the theorem
gives #num(first.theorem)#if last != first [, and #num(last.ratio) at $n$~=~#num(last.n), where it gives #num(last.theorem)]
(#raw(facts.fig3.source)). At the paper's $rho_2$ the $rho$ factor is too near 1 to be seen, so we test it in @beyond.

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

#drawn("fig5_kernel_factorization", "5")[
  From $W$ to the symmetric matrix $S$. (a) Each red box splits a marker $u_j$ into two square roots. (b) Each blue
  box is then an entry of $S$, so that a ring of $h$ boxes sums to $tr S^h$.
]

= Departures and slips

*Our departures.* The paper's source has no images for Figures 1, 2, 3 and 6, so we drew them from their captions and the
text, and could not compare them point by point. The paper names no distribution for Figure 1, so we chose one: by default, uniform
entries and uniformly random block sizes. The gallery, `figures/README.md`, lists the smaller differences of each drawing.

*The paper's slips.* The caption of its Figure 5 puts $t_i$ inside the factor $f$, while the drawing also gives $t_i$ a node.
That would count it twice, and we keep only the node.
#if claims.conditional == () [No statement needed a correction or a condition in this run.] else [
  In this run, #plural(claims.conditional.len(), [statement holds], [statements hold]) only with a correction or under a condition.
  Each is given first as the paper has it.
]

#let entry(row, finding) = list.item[
  _#row.location.replace(regex("^[a-z]"), first => upper(first.text))._ #prose(row.statement) #finding #prose(row.note) #text(grey, raw(row.claim))
]
#for row in claims.conditional { entry(row)[*It holds #prose(row.condition).*] }

#if claims.failed.len() > 0 [
  #plural(claims.failed.len(), [statement fails], [statements fail]) its check in this run:
  #for row in claims.failed.values() {
    entry(row)[*We observe #num(row.observed) for #num(row.expected), with a tolerance of #num(row.tolerance).*]
  }
]

= Beyond the paper <beyond>

== One law for every degree

The paper treats degree 2, and announces a result for the Bethe permanent without stating it. Under its assumptions,
put $D = product_(i >= 2) (1 - rho_i)$, $s = 1 + sum_(i >= 2) rho_i$ and $Lambda = 2 pi n slash (e^s D)$.

#block(sticky: true)[*Theorem* (our proof, not peer-reviewed). _For each fixed degree $M >= 2$,_]

$
  (perm(A)) / (cover(M)(A)) tilde M^(-1 slash (2 M)) Lambda^((M - 1) slash (2 M)),
  quad "and" quad (perm(A)) / (bethe(A)) tilde sqrt(Lambda).
$ <law>

The case $M = 2$ is @theorem. The idea is that averaging over all covers is almost the same as spreading each entry evenly over an
$M times M$ _cell_, which gives another block matrix. Replace $A$ by $U$, which changes no ratio. The full proof is `docs/proof.md`, and these are
its steps.

+ *An identity.* Let $V$ be the spread matrix, with the entries of $U$ divided by $M$. Draw a permutation with its weight in
  $V$, and let it use the cell $c$ just $T_c$ times. Then $cover(M)(U)^M = perm(V) dot EE product_c w(T_c)$ exactly, where
  $w(t) = M^t (M - t)! slash M!$.
+ *The permanents.* Up to factorials, $perm(U)$ is the probability that independent draws of a column type, one for each row,
  total $l$. A local limit theorem gives $perm(U) tilde e^(-n) sqrt(2 pi n slash D)$, which is McCullagh's formula [4]. The same
  holds for $V$, with $M n$ for $n$.
+ *The mean.* As $w(0) = w(1) = 1$, only cells that are used more than once count. Exchanging two rows bounds the chance of any set
  of them, uniformly in $n$. Only separate cells that are used twice survive the limit, and they give $e^((M - 1) s slash 2)$.
+ *Dividing* $perm(U)^M$ by the product of $perm(V)$ and that mean gives the first law.
+ *The Bethe permanent* is a maximum over doubly stochastic matrices. Inserting $U$ bounds it from below, and maximising entry by
  entry bounds it from above. Both bounds are $e^(-n + s slash 2) (1 + O(1 slash n))$.

== The next term

Carrying these steps one order further gives a term $c slash n$ in the logarithm of each ratio, with $c$ in closed form
(`docs/mathematics.md`). This _second-order law_ is a formal expansion: we have not bounded its remainder. If it is right, the error falls
like $1 slash n$ without the term, and like $1 slash n^2$ with it, until rounding takes over; at small $n$ the term need not help. Figure A and @errors show the errors, each
of which is $abs(log("computed ratio" slash "law"))$. @coefficients sets $c$ beside the value that the computed ratios give.

#floating(beside(
  drawn("convergence", "A", width: 100%)[
    The error at degree 2 against $n$: of the theorem, with and without its $rho$ factor, and of the second-order law.
  ],
  drawn("correction", "B", width: 90%)[
    The ratio at degree 2 as $rho_2$ varies, over (a) the all-one law and (b) the theorem, with the crossover law.
  ],
))

#ruled(
  [
    The worst error among each study's matrices, at its smallest and its largest $n$.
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
    The coefficient $c$ for the study `convergence`, as observed and in closed form.
    #origin("table", data(facts.coefficients.source))
  ],
  ([matrix], [$rho_2$], [degree 2, observed], [closed form], [Bethe, observed], [closed form]),
  facts.coefficients.of.pairs().map(((label, row)) => (raw(label), ..row.values().map(num))),
) <coefficients>

== Where the paper's theorem stops <range>

The $rho$ factor grows without bound as $rho_2$ nears 1, but the ratio at a given $n$ cannot. To be accurate there, the theorem needs
$n (1 - rho_2) >> 1$. Otherwise few rows are matched across the weak link between the types, and their number is not
Gaussian. For two types on one side, treating it as a difference of two Poisson counts gives a _crossover law_ (Figure B). This is a heuristic.
#let compared(laws, things) = if laws.matrices != "0" [
  On #plural(laws.matrices, ..things), the worst error is #num(laws.theorem) for the theorem and #num(laws.crossover) for
  the crossover law, which is the worse of the two on #if laws.worse == "0" [none] else [#laws.worse] of them.
]
#compared(facts.correction, ([matrix of the study `correction`], [matrices of the study `correction`]))

== Pattern maximum likelihood <patterns>

The paper's application is to estimate a distribution from how often each symbol of a sample occurs, whatever the symbols are. That
likelihood is a multiple of the permanent of a block matrix, and the paper remarks that $rho$ is small in this setting. We fit two levels of
probability to each sample of @samples. The last column is the log-likelihood, in nats, that is lost by maximising
the Bethe permanent in the permanent's place. `docs/pml.md` describes the default samples, among them the butterflies of Fisher, Corbet and Williams (1943).
#compared(facts.fits, ([fit to these samples and their parts], [fits to these samples and their parts]))

#ruled(
  [
    The ratio $perm slash cover(2)$ at each sample's fitted distribution, as computed and by three laws.
    #origin("pml_fits", data(facts.samples.source)) #origin("table", data(facts.losses.source))
  ],
  ([sample], [$n$], [$rho_2$], [computed], [theorem], [without $rho$ factor], [crossover], [loss]),
  facts.samples.of.pairs().map(((name, row)) => (raw(name), ..row.values().map(num), num(facts.losses.of.at(name)))),
) <samples>

= Limits

- A numerical check covers only the matrices that it tries. We have not refereed the paper's proof, and results that it takes from
  textbooks have no checks of their own.
- Values at large $n$ come from floating-point quadrature. Its error is tested against independent routes, and not proved.
- Degrees above 2 are within reach only at small $n$, so there the evidence for @law is weakest. Our proof covers neither zeros in $B$
  nor blocks that stay small, and gives no rate for a finite degree.
- The fits of @samples are the best that our search finds with two levels, on a few samples. Other samples or more levels may behave differently.

#heading(numbering: none)[References]

#set text(9pt)
#set enum(numbering: "[1]")
+ B. Wu and P. O. Vontobel. Double-cover-based analysis of the Bethe permanent of block-structured positive matrices.
  #link("https://arxiv.org/abs/2601.17508")[arXiv:2601.17508], 2026.
+ Ng and Vontobel, 2022. We quote their results on double covers as [1] states them.
+ Y. Huang, N. Kashyap and P. O. Vontobel. Degree-$M$ Bethe and Sinkhorn permanent based bounds on the permanent of a non-negative matrix.
  #link("https://arxiv.org/abs/2306.02280")[arXiv:2306.02280], 2023.
+ P. McCullagh. An asymptotic approximation for the permanent of a doubly stochastic matrix. _Journal of Statistical Computation
  and Simulation_ 84(2), 404–414, 2014.
