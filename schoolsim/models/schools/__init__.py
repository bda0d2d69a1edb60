"""The school model of Labelle (2003, Appendix B).

It departs from the paper as follows.

| Where | What schoolsim does | Why |
|---|---|---|
| Eq. 1-3 | K is per month | The paper calls it annual, which gives no growth |
| Eq. 4, 12 | The quadratic SD is at least 1 cm, and M at least 0.4 a year | Both go negative |
| Eq. 9-11 | Length at weight is left out | Nothing in the model uses it |
| Eq. 5, 8 | Chances are integrals over bins, and the end bins take the tails | Densities do not sum to 1 |
| Eq. 6, 12, 13, 17, 21 | `i` is fork length in cm; eq. 12 is per year | Only so are the curves a yellowfin's |
| Eq. 12 | The printed coefficients are kept, though males then die faster than females from 60 to 148 cm. `wcpo-5-paper` reads the male cubic's −0.000014 as −0.0000145 | The text says that females die faster. The coefficient is printed to two digits |
| Eq. 14 | Biomass uses mean weight at length, not 1 kg bins | The bins would misweigh recruits of 0.3 kg |
| Maturity by age | Half are mature at 22-24 months | The paper's ranges overlap at 21 |
| Eq. 15 | 1.8 is the SD of recruitment, by cell and month; α is a ceiling in fish | Misprints |
| Eq. 15 in `wcpo-5` | **β is 100 t, not 2,300 t** | Type 1 mortality leaves 11 kg of spawners per recruit, against 50 under type 2. With 2,300 t the unfished stock falls to a sixth of the paper's recruitment, and MSY to about 20,000 t, a tenth of the real mean catch. 100 t restores that recruitment, with a steepness near that of the other four |
| Eq. 18 | Each axis has variance 4·T·d²·p(1-p), with d = D/2 at the mean length of the two sexes. Deviates take 65,536 values, up to 4.3 SD | The paper also transforms uniform deviates |
| Eq. 19 | Negative SOI pushes east. Each sign is scaled to its extreme in the run | No edition of the SOI has the paper's range |
| Eq. 20 | The coldest cell on the way sets the gradient | Otherwise a school could cross a front |
| Coasts | Each leg is reflected at land and at the grid's edge. The width of a degree is taken in strips of 1/64 cell | Not stated. This loses no fish, and keeps an even spread even, per cell |
| Travel | Many schools end over 1,000 km from their birth cell | The equations give this, against the text |
| Catchability noise | A log-scale SD of 0.1 | "q/10" |
| Harvest rate target | 20-30% of M is taken in weight | In numbers, longline reaches it only by wiping out the stock. In weight it ends near Bmsy, as the paper says |
| Q1, Q2, yield | They follow the main text | The appendix inverts Q2, and its catch equation lacks terms |

Growth that varies by place and school is beyond the paper, and has these limits:

- Only the speed varies, so all fish grow towards the same largest length.
- Swimming, and maturity by age, go by true age, so the schools keep their paths.
- A school is shared between the two nearest months of growth age. That widens the youngest class's SD of length by up
  to 12%, and moved MSY by up to 0.75% in tests.
- `growth.sd` is still the spread within a school, so lower it if vigour explains a part of a known spread.
"""  # noqa: E501
