- place: Appendix EDMD
  line: 1856
  n: 476
  claims:
    - {value: items, printed: "4,036", says: Items in the Favorita sales file}
    - {value: series, printed: "476", says: Favorita series behind the EDMD operators}
    - {value: families, printed: "24", says: Favorita families with an EDMD operator}
- place: Appendix EDMD
  line: 1858
  n: 476
  claims:
    - {value: all_stable, printed: "true", says: Every Favorita EDMD operator has spectral radius below 1}
    - {value: radius.min, printed: "0.955", says: Smallest spectral radius of a Favorita EDMD operator}
    - {value: radius.max, printed: "0.997", says: Largest spectral radius of a Favorita EDMD operator}
    - {value: school_and_office_supplies.radius, printed: "0.955", says: Spectral radius of the Favorita school and office supplies operator}
- place: Appendix EDMD
  line: 1860
  n: 476
  claims:
    - {value: all_non_normal, printed: "true", says: Every Favorita EDMD operator is non-normal, by_construction: true}
    - {value: bread_bakery.gap, tag: text, printed: "18.40", says: Abscissa gap of the Favorita bread/bakery operator}
    - {value: prepared_foods.gap, tag: text, printed: "5.92", says: Abscissa gap of the Favorita prepared foods operator}
    - {value: produce.gap, tag: text, printed: "5.21", says: Abscissa gap of the Favorita produce operator}
    - {value: mild.gap.min, printed: "0.09", says: Lowest abscissa gap among four mild Favorita families}
    - {value: mild.gap.max, printed: "0.26", says: Highest abscissa gap among four mild Favorita families}
    - {value: mild.transient_factor.min, printed: "2.1", says: Lowest transient factor among four mild Favorita families, quantity: edmd_mild_growth_min}
    - {value: mild.transient_factor.max, printed: "3.4", says: Highest transient factor among four mild Favorita families, quantity: edmd_mild_growth_max}
- place: Table edmd_spectral_favorita
  line: 1872
  n: 476
  claims:
    - {value: dairy.radius, printed: "0.990", says: Spectral radius of the Favorita dairy operator}
    - {value: dairy.abscissa, printed: "0.990", says: Spectral abscissa of the Favorita dairy operator}
    - {value: dairy.numerical_abscissa, printed: "1.248", says: Numerical abscissa of the Favorita dairy operator}
    - {value: dairy.gap, printed: "0.257", says: Abscissa gap of the Favorita dairy operator}
    - {value: dairy.max_norm, printed: "2.83", says: Peak norm of powers of the Favorita dairy operator, quantity: edmd_mild_growth_max}
- place: Table edmd_spectral_favorita
  line: 1873
  n: 476
  claims:
    - {value: grocery_i.radius, printed: "0.981", says: Spectral radius of the Favorita Grocery I operator}
    - {value: grocery_i.abscissa, printed: "0.981", says: Spectral abscissa of the Favorita Grocery I operator}
    - {value: grocery_i.numerical_abscissa, printed: "4.078", says: Numerical abscissa of the Favorita Grocery I operator}
    - {value: grocery_i.gap, printed: "3.097", says: Abscissa gap of the Favorita Grocery I operator}
    - {value: grocery_i.max_norm, printed: "10.46", says: Peak norm of powers of the Favorita Grocery I operator}
- place: Table edmd_spectral_favorita
  line: 1874
  n: 476
  claims:
    - {value: bread_bakery.radius, printed: "0.987", says: Spectral radius of the Favorita bread/bakery operator}
    - {value: bread_bakery.abscissa, printed: "0.987", says: Spectral abscissa of the Favorita bread/bakery operator}
    - {value: bread_bakery.numerical_abscissa, printed: "19.390", says: Numerical abscissa of the Favorita bread/bakery operator}
    - {value: bread_bakery.gap, printed: "18.403", says: Abscissa gap of the Favorita bread/bakery operator}
    - {value: bread_bakery.max_norm, printed: "45.88", says: Peak norm of powers of the Favorita bread/bakery operator}
- place: Table edmd_spectral_favorita
  line: 1875
  n: 476
  claims:
    - {value: frozen_foods.radius, printed: "0.993", says: Spectral radius of the Favorita frozen foods operator}
    - {value: frozen_foods.abscissa, printed: "0.993", says: Spectral abscissa of the Favorita frozen foods operator}
    - {value: frozen_foods.numerical_abscissa, printed: "1.208", says: Numerical abscissa of the Favorita frozen foods operator}
    - {value: frozen_foods.gap, printed: "0.215", says: Abscissa gap of the Favorita frozen foods operator}
    - {value: frozen_foods.max_norm, printed: "2.71", says: Peak norm of powers of the Favorita frozen foods operator}
- place: Table edmd_spectral_favorita
  line: 1876
  n: 476
  claims:
    - {value: beverages.radius, printed: "0.983", says: Spectral radius of the Favorita beverages operator}
    - {value: beverages.abscissa, printed: "0.983", says: Spectral abscissa of the Favorita beverages operator}
    - {value: beverages.numerical_abscissa, printed: "3.891", says: Numerical abscissa of the Favorita beverages operator}
    - {value: beverages.gap, printed: "2.908", says: Abscissa gap of the Favorita beverages operator}
    - {value: beverages.max_norm, printed: "13.10", says: Peak norm of powers of the Favorita beverages operator}
- place: Table edmd_spectral_favorita
  line: 1877
  n: 476
  claims:
    - {value: produce.radius, printed: "0.985", says: Spectral radius of the Favorita produce operator}
    - {value: produce.abscissa, printed: "0.985", says: Spectral abscissa of the Favorita produce operator}
    - {value: produce.numerical_abscissa, printed: "6.197", says: Numerical abscissa of the Favorita produce operator}
    - {value: produce.gap, printed: "5.212", says: Abscissa gap of the Favorita produce operator}
    - {value: produce.max_norm, printed: "22.75", says: Peak norm of powers of the Favorita produce operator}
- place: Table edmd_spectral_favorita
  line: 1878
  n: 476
  claims:
    - {value: deli.radius, printed: "0.992", says: Spectral radius of the Favorita deli operator}
    - {value: deli.abscissa, printed: "0.992", says: Spectral abscissa of the Favorita deli operator}
    - {value: deli.numerical_abscissa, printed: "3.158", says: Numerical abscissa of the Favorita deli operator}
    - {value: deli.gap, printed: "2.166", says: Abscissa gap of the Favorita deli operator}
    - {value: deli.max_norm, printed: "10.19", says: Peak norm of powers of the Favorita deli operator}
- place: Table edmd_spectral_favorita
  line: 1879
  n: 476
  claims:
    - {value: meats.radius, printed: "0.997", says: Spectral radius of the Favorita meats operator}
    - {value: meats.abscissa, printed: "0.997", says: Spectral abscissa of the Favorita meats operator}
    - {value: meats.numerical_abscissa, printed: "1.089", says: Numerical abscissa of the Favorita meats operator}
    - {value: meats.gap, printed: "0.091", says: Abscissa gap of the Favorita meats operator}
    - {value: meats.max_norm, printed: "2.00", says: Peak norm of powers of the Favorita meats operator, quantity: edmd_mild_growth_min}
- place: Table edmd_spectral_favorita
  line: 1880
  n: 476
  claims:
    - {value: eggs.radius, printed: "0.994", says: Spectral radius of the Favorita eggs operator}
    - {value: eggs.abscissa, printed: "0.994", says: Spectral abscissa of the Favorita eggs operator}
    - {value: eggs.numerical_abscissa, printed: "1.151", says: Numerical abscissa of the Favorita eggs operator}
    - {value: eggs.gap, printed: "0.157", says: Abscissa gap of the Favorita eggs operator}
    - {value: eggs.max_norm, printed: "2.54", says: Peak norm of powers of the Favorita eggs operator}
- place: Table edmd_spectral_favorita
  line: 1881
  n: 476
  claims:
    - {value: global.radius, printed: "0.977", says: Spectral radius of the Favorita global operator}
    - {value: global.abscissa, printed: "0.977", says: Spectral abscissa of the Favorita global operator}
    - {value: global.numerical_abscissa, printed: "2.912", says: Numerical abscissa of the Favorita global operator}
    - {value: global.gap, printed: "1.935", says: Abscissa gap of the Favorita global operator}
    - {value: global.max_norm, printed: "10.21", says: Peak norm of powers of the Favorita global operator}
