#include "support.hpp"

using namespace testing;

TEST_CASE_METHOD(with_examples, "with only a file, the tool prints the fits and the answer") {
  const finished done = analyze("venice.csv");
  CHECK(done.status == 0);
  CHECK(done.err.empty());
  CHECK_THAT(done.out, says("125 blocks, 1887 to 2011") && says("-525.778") &&
                           says("ranked by DIC") && says("for independent blocks"));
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
  refuses("venice.csv --location year --models M2", "collinear");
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
