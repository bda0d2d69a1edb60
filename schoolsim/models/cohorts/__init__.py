"""The age x area x season x stock operating model.

It departs from Pallarés et al., or assumes what they do not print, as follows.

| Subject | Here | Reason |
|---|---|---|
| Growth | K = 0.11 | Table 2 follows it, not the text's 0.1127. Its lengths are met within 0.1 cm |
| Weight | 2.4e-5 × length^2.98 | This gives all of Table 2's weights. The text's 2.396e-5 and 2.9774 give 1-1.5% less |
| Eq. 3, 7, 16, 20 | exp(ε - σ²/2); K about its mean; a minus sign; total Z | Misprints |
| Stochastic K | one draw for each realisation, cut at 3 SD | The paper does not say how often |
| Recruitment curve | refitted | The paper's α and β, which give its 45.9 million recruits from Table 2, were for other data. They are the defaults of a new stock |
| Seasons of recruitment, spawning and migration | January | Its recursion takes recruits from the last January's spawners; it names no others |
| Second growth curve | L∞ 217.9 cm, K 0.23, t0 -0.44, from the abstract of Zhu et al. (2009, Rev. Biol. Trop.) | That of Alves et al. is not printed |
| Migration shares | bigeye 0.36, 0.49, 0.15 | Not printed. These are the zones' shares of the longline catch of 1991-2001 |
| Length CV of 0.08, zone areas | assumed | Not in the paper |
| Bigeye's selectivity in `atlantic-tropical` | Table 3's Asiatic longline, purse seine and baitboat | Soto et al. print none |
| Yellowfin growth | L∞ 230.7 cm, K 0.267, t0 -0.081, from the abstract in Fisheries Research 69: 157-170 (2004), taken at mid-year | |
| All other biology and selectivity of yellowfin and skipjack | **assumed** | Neither paper gives it. Their second growth curves equal their first |
"""  # noqa: E501
