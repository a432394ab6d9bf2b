#include "support.hpp"

using namespace testing;

TEST_CASE_METHOD(with_examples, "with only a file, the tool prints the fits and the answer") {
  const finished done = analyze("venice.csv");
  CHECK(done.status == 0);
  CHECK(done.err.empty());
  CHECK_THAT(done.out, says("125 blocks, 1887 to 2011") && says("-525.778") &&
                           says("ranked by DIC") && says("with dependence (M4)"));
  CHECK_THAT(analyze("--help").out, says("Examples:"));
  CHECK_THAT(analyze("--version").out, says("gevchain-analyze 0."));
}

TEST_CASE_METHOD(with_examples,
                 "the JSON holds the library's results, and null for what does not exist") {
  json d = document("- --method mle --models m3,M1 < portpirie.csv");
  CHECK(d["n"] == 65);
  CHECK(d["series"]["time"][0] == 1923);
  CHECK(d["chi"].size() == 5);
  CHECK(d["models"]["M3"]["mle"]["status"] == "converged");
  CHECK(d["models"]["M3"]["mle"]["parameters"]["alpha"] ==
        json{{"estimate", 1.0}, {"se", nullptr}});
  CHECK_THAT(d["models"]["M1"]["mle"]["return_levels"]["100"]["upper"], near(5.2607, 1e-4));

  write("tied.csv", "1\n1\n5\n1\n1\n1.1\n9\n1.5\n1\n2.5\n");
  d = document("tied.csv --models M1 --method mle --report tied.html")["models"]["M1"]["mle"];
  CHECK_THAT(d["status"], says("without bound"));
  CHECK(d["parameters"]["xi"]["estimate"].is_null());
  CHECK(d["next_quantile"]["estimate"].is_null());
  CHECK_THAT(read("tied.html"), says("Warnings") && says("without bound"));
}

TEST_CASE_METHOD(with_examples, "the answer leads with the average over the dependence") {
  const finished nile = analyze("nile_min.csv --minima --brief --method bayes --draws 1000");
  CHECK_THAT(nile.out,
             says("Yes, and beyond the trend: the probability of dependence is above 0.999") &&
                 says("minimum of 1285 falls below") && says("100-year level?"));
  CHECK(std::count(nile.out.begin(), nile.out.end(), '\n') <= 24);

  // The evidence is that of tests/reference/evidence.csv.
  const json d =
      document("venice.csv --priors paper --draws 2000 --horizon 2 --level 170 --risk 0.1");
  const json& average = d["average"];
  CHECK(average["margins"] == d["ranking"]["models"][0]);
  CHECK_THAT(average["dependence"]["independent"]["log_evidence"], near(-543.697, 0.05));
  CHECK_THAT(average["dependence"]["gaussian2"]["log_evidence"], near(-546.324, 0.05));
  CHECK_THAT(average["dependence"]["logistic"]["weight"], near(0.214, 0.01));
  CHECK_THAT(average["forecast"][0]["q95"], near(average["predictive_quantile"], 1.0));
  CHECK(average["design_level"]["level"] > average["forecast"][0]["q75"].get<double>());
  CHECK(average["exceedance"]["mcse"] > 0);
  CHECK(average["return_levels"]["100"]["lower"] >
        average["next_quantile"]["estimate"].get<double>());

  CHECK_FALSE(document("venice.csv --method mle").contains("average"));
  const json other = document("venice.csv --family gaussian --models M4 --draws 300 --horizon 2");
  CHECK_FALSE(other.contains("average"));
  CHECK(other["models"]["M4"]["posterior"]["forecast"].size() == 2);
  run("cut -d, -f2 portpirie.csv > values.csv");
  CHECK_THAT(analyze("values.csv --method mle --brief").out, says("100-block level?"));
}

TEST_CASE_METHOD(with_examples, "a run that has not converged is never ranked first") {
  // On this series the chains have the best DIC by far, and need the most draws.
  write("ridge.csv", read_file(source_path("tests/reference/twins/ridge.csv")));
  int mixed = 0;
  for (int draws = 125; draws <= 350; draws += 25) {
    const json d = document("ridge.csv --method bayes --draws " + std::to_string(draws));
    const auto has_converged = [&](const json& name) {
      return d["models"][name.get<std::string>()]["posterior"]["converged"].get<bool>();
    };
    const json& ranked = d["ranking"]["models"];
    CHECK(std::is_partitioned(ranked.begin(), ranked.end(), has_converged));
    if (ranked.empty()) continue;
    CHECK(has_converged(ranked.front()));
    mixed += has_converged(ranked.back()) ? 0 : 1;
  }
  CHECK(mixed > 0);
  CHECK_THAT(analyze("portpirie.csv --method bayes --draws 50 --brief").out,
             says("Not yet") && says("None can be ranked"));
}

TEST_CASE_METHOD(with_examples, "minima mirror maxima") {
  run("sed 's/,/,-/' venice.csv > low.csv");
  const std::string flags = " --models M4 --method mle --horizon 3 --risk 0.1 --level ";
  const json high = document("venice.csv" + flags + "170")["models"]["M4"]["mle"];
  const json low = document("low.csv --minima" + flags + "-170")["models"]["M4"]["mle"];
  REQUIRE(high["status"] == "converged");  // null, for NaN, equals null
  CHECK(low["parameters"] == high["parameters"]);
  CHECK(low["exceedance"]["probability"] == high["exceedance"]["probability"].get<double>());
  CHECK_THAT(low["next_quantile"]["lower"],
             near(-high["next_quantile"]["upper"].get<double>(), 1e-6));
  CHECK(low["forecast"][2]["q5"] == -high["forecast"][2]["q95"].get<double>());
  CHECK(low["design_level"]["level"] == -high["design_level"]["level"].get<double>());
}

TEST_CASE_METHOD(with_examples, "each model flag reaches the library") {
  const auto fit = [&](const std::string& flags) {
    return document("--method mle --models M3 " + flags)["models"]["M3"]["mle"];
  };
  CHECK(fit("venice.csv --family gaussian --order 2")["parameters"].contains("rho2"));
  CHECK(fit("venice.csv --family husler-reiss")["parameters"].contains("r"));
  CHECK(fit("venice.csv --fix xi=0")["parameters"]["xi"]["estimate"] == 0);
  CHECK_THAT(fit("venice.csv --location year")["log_likelihood"], near(-525.778071, 1e-5));
  CHECK(fit("venice.csv --intervals bootstrap --bootstrap 39")["dependence_test"]
                                                              ["bootstrap_p_value"] == 0.025);
  run("sed 50d venice.csv > gap.csv");
  CHECK(std::abs(fit("gap.csv --gaps exact --intervals delta")["log_likelihood"].get<double>() -
                 fit("gap.csv")["log_likelihood"].get<double>()) > 0);

  run(R"(awk '{print $0 "," (NR == 1 ? "x" : NR % 7)}' venice.csv > covariate.csv)");
  CHECK(fit("covariate.csv --scale x")["next_quantile"]["estimate"].is_null());
  CHECK_THAT(analyze("covariate.csv --scale x --method mle").err, says("--future"));
  const json flagged = fit("covariate.csv --scale x --future x=3");
  CHECK(flagged["next_quantile"]["estimate"].is_number());
  run("echo 2012,,3 >> covariate.csv");
  CHECK(fit("covariate.csv --scale x") == flagged);

  refuses("covariate.csv --scale x --horizon 2", "covariates of 2013");
  refuses("venice.csv --location year", "collinear");
  CHECK(fit("venice.csv --order 2 --horizon 3 --level 170")["forecast"].size() == 3);
  refuses("venice.csv --order 2 --gaps exact", "not offered at --order 2");
  refuses("venice.csv --fix zeta=1", "no parameter");
  refuses("venice.csv --draws 10000000", "limit");
  refuses("absent.csv", "cannot open");
}

TEST_CASE_METHOD(with_examples, "draws are saved for R, and do not depend on the threads") {
  const std::string flags =
      "dover.csv --models M4 --method bayes --chains 2 --draws 50 --seed 7 --save-draws ";
  const json d = document(flags + "one.csv --threads 1");
  CHECK_THAT(analyze(flags + "two.csv --threads 2").err, says("has not converged"));
  CHECK(read("one.csv") == read("two.csv"));
  CHECK(
      read("one.csv").starts_with(".chain,.iteration,mu0,mu1,sigma,xi,alpha,next_quantile\n1,1,"));
  double sum = 0;
  for (const row& r : read_table(path("one.csv"))) sum += std::stod(r.at("next_quantile"));
  CHECK_THAT(d["models"]["M4"]["posterior"]["summary"]["next_quantile"]["mean"],
             near(sum / 100, 1e-12));
}

TEST_CASE_METHOD(with_examples, "the report is self-contained, and escapes names") {
  run(R"(sed '1s/value/<script>\&/' portpirie.csv > '<b>.csv')");
  REQUIRE(analyze("'<b>.csv' --draws 300 --bootstrap 0 --report r.html").status == 0);
  const std::string html = read("r.html");
  CHECK_THAT(html, says("&lt;script&gt;&amp;") && says("&lt;b&gt;.csv") &&
                       says("Is there dependence?") && says("husler-reiss") &&
                       says("includes the uncertainty of the parameters"));
  CHECK_THAT(html,
             !says("<script") && !says("<b>") && !says("src=") && !says("href=") && !says("nan"));
}

TEST_CASE_METHOD(with_examples, "the numbers of flags are decimal and finite") {
  const json fit = document(
      "portpirie.csv --method mle --models M1 --horizon 010 --at 01990 --return-periods '020, "
      "+5e1'");
  CHECK(fit["models"]["M1"]["mle"]["forecast"].size() == 10);
  CHECK(fit["return_level_time"] == 1990);
  CHECK(fit["models"]["M1"]["mle"]["return_levels"].contains("20"));
  CHECK(fit["models"]["M1"]["mle"]["return_levels"].contains("50"));

  for (const std::string word : {"=nan", "=inf", "=0x1", "=1e999"}) {
    for (const char* flag : {"--first-year", "--order", "--chains", "--draws", "--warmup", "--thin",
                             "--seed", "--threads", "--at", "--bootstrap", "--horizon"})
      refuses("venice.csv " + (flag + word), "not a whole decimal number");
    for (const char* flag :
         {"--min-coverage", "--interval", "--return-periods", "--level", "--risk"})
      refuses("venice.csv --horizon 1 " + (flag + word), "not a finite decimal number");
    for (const char* flag : {"--fix xi", "--future x"})
      refuses("venice.csv " + (flag + word), "not NAME=NUMBER");
  }
  refuses("venice.csv --seed=-1", "0 or more");
  refuses("venice.csv --seed 18446744073709551616", "out of range");
}

TEST_CASE_METHOD(with_examples, "names in Latin-1 reach every output as UTF-8") {
  const std::string name = "H\xf6he";
  const std::string rows = read("portpirie.csv");
  write(name + ".csv", "year," + name + rows.substr(rows.find('\n')));
  const std::string flags = name + ".csv --method mle --models M1 --value " + name;
  CHECK(document(flags)["input"]["file"] == "Höhe.csv");
  CHECK_THAT(analyze(flags + " --report " + name + ".html").out, says("Höhe.csv") && !says(name));
  CHECK_THAT(read(name + ".html"), says("Höhe.csv") && !says(name));
  for (const std::string& command :
       {"analyze " + name, "analyze venice.csv " + name, "analyze venice.csv --block " + name,
        "analyze venice.csv --family " + name, "analyze venice.csv --fix " + name + "=1",
        "analyze venice.csv --report " + name + "/r.html"}) {
    CHECK_THAT(run(GEVCHAIN_BIN "gevchain-" + command).err, says("öhe") && !says("\xf6"));
  }
}

TEST_CASE_METHOD(with_examples, "output is whole or absent, and the input is safe") {
  const std::string quick = "portpirie.csv --method mle --models M1 ";
  run("ln -s portpirie.csv link.csv; echo old > r.html");
  const auto before = files();
  refuses(quick + "--report ./portpirie.csv", "it is the input");
  refuses(quick + "--report link.csv", "it is the input");
  refuses("- --report portpirie.csv < portpirie.csv", "it is the input");
  refuses(quick + "--report absent/r.html", "cannot write");
  if (std::filesystem::exists("/dev/full")) refuses(quick + "> /dev/full", "standard output");
  CHECK(run("ulimit -f 8; " GEVCHAIN_BIN "gevchain-analyze " + quick + "--report r.html").status ==
        1);
  CHECK(read("r.html") == "old\n");
  CHECK(files() == before);
}

TEST_CASE_METHOD(with_examples, "the study reads numbers and names as the other tools do") {
  const std::string study = GEVCHAIN_BIN "gevchain-study --json ";
  CHECK(json::parse(run(study + "--series 01 --seed 010").out)["seed"] == 10);
  for (const std::string word : {"=nan", "=inf", "=0x1", "=1e999"}) {
    for (const char* flag : {"--series", "--seed", "--threads"})
      CHECK_THAT(run(std::string(study).append(flag).append(word)).err,
                 says("not a whole decimal number"));
  }
  for (const char* flags : {"--seed H\xf6he", "--figure H\xf6he/f.svg"})
    CHECK_THAT(run(study + flags).err, says("öhe") && !says("\xf6"));
}

TEST_CASE_METHOD(with_examples, "the study shows that ignoring dependence loses coverage") {
  const finished done = run(GEVCHAIN_BIN "gevchain-study --series 12 --json --figure f.svg");
  REQUIRE(done.status == 0);
  const json d = json::parse(done.out);
  const json& coverage = d["coverage"]["markov"];
  CHECK(coverage["markov_model"].get<double>() > coverage["independent_model"].get<double>());
  CHECK(coverage.contains("gaussian_model"));
  CHECK(d["score"]["markov"]["averaged_model"] <
        d["score"]["markov"]["independent_model"].get<double>());
  const json shorter =
      json::parse(run(GEVCHAIN_BIN
                      "gevchain-study --series 12 --json --blocks 25 --processes weak_markov,trend")
                      .out);
  CHECK(shorter["return_level"]["width"]["weak_markov"]["averaged_model"] >
        d["return_level"]["width"]["weak_markov"]["averaged_model"].get<double>());
  CHECK(shorter["coverage"].size() == 2);
  CHECK(d["chi"]["0.925"]["ma2"].size() == 5);
  CHECK_THAT(done.err, says("100%"));
  CHECK_THAT(read("f.svg"), says("MA(2) process"));
  const std::string brief = GEVCHAIN_BIN "gevchain-study --series 1 --threads ";
  CHECK(run(brief + "1").out == run(brief + "2").out);
}
