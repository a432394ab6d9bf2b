const dependence_average answer = average_models(y, rng);
for (const finding& f : answer.findings()) std::cerr << f.code << ": " << f.message << '\n';

residual_correlations(residuals(answer), 20);  // what `memory` looks at
is_in_rank_order(y);                           // and `sorted`, before any fit
