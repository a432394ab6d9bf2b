#include <numeric>

#include "support.hpp"

using namespace analyze;
using namespace testing;

TEST_CASE("agencies' files give the blocks that another reader found") {
  struct known {
    const char* file;
    read_options options;
    long first, blocks;
    double sum;
  };
  for (const known& k :
       {known{"raw/nrfa_37020.am", {}, 1971, 42, 585.538},
        known{"raw/metoffice_heathrow.txt", {.value = "rain"}, 1948, 73, 7885.5},
        known{"raw/ghcn_NLE00100499.dly", {.value = "prcp"}, 1847, 173, 54990},
        known{"raw/usgs_comfort_peaks.txt", {}, 1939, 69, 1903459},
        known{"raw/hadcet_monthly.dat", {.minima = true}, 1659, 358, 800.9},
        known{"raw/ehyd_207373.csv", {}, 1996, 17, 104693.961},
        known{"raw/coops_providence_monthly.csv", {.value = "Highest"}, 1939, 69, 113.018}}) {
    if (!available(k.file)) return;
    CAPTURE(k.file);
    input data = read_input(read_bytes(data_path(k.file)), k.options);
    std::erase_if(data.values, [](double y) { return std::isnan(y); });
    CHECK(data.first_time == k.first);
    CHECK(std::ssize(data.values) == k.blocks);
    CHECK_THAT(std::accumulate(data.values.begin(), data.values.end(), 0.0),
               near(k.sum, 5e-4));  // three decimals
  }
}

TEST_CASE("the NRFA's rejected years are left out, and its years start at 09:00") {
  const std::string head = "[AM Rejected]\n1971,1972\n[END]\n[AM Values]\n";
  CHECK(series_of(head + "26 Jan 1971, 9.634, 1.2\n27 Jan 1972, 8.5, 1.1\n06 Dec 1972, 2.6, .4\n"
                         "01 Oct 1974, 11.6, 1.3\n22 Nov 1974, 18.4, -9999\n[END]\n") ==
        "1971: 9.634 - - 11.6 18.4");
  CHECK(series_of(head + "Jan 26 1971, 9, 1\nJan 27 1972, 8, 1\nJan 20 1974, 7, 1\n") ==
        "1971: 9 - - 7");
  CHECK(series_of(head + "1980-10-01 08:45:00Z,1,1\n1981-10-01 09:15:00Z,2,1\n") == "1980: 1 - 2");
  CHECK_THAT(refusal_of(head + "26 Jan 1971, 9, 1\n27 Jan 1975, x, 1\n"), says("line 6: 'x'"));
}

TEST_CASE("GHCN's quality flags and short months are honoured") {
  const auto line = [](const std::string& start, const std::string& fifth) {
    std::string text = start;
    for (int day = 1; day <= 31; ++day)
      text += day == 5 ? fifth : day > 28 ? "-9999   " : "   10  E";
    return text + '\n';
  };
  const std::string file = line("ZZ000000001200102PRCP", "   70T E") +
                           line("ZZ000000001200102TMAX", "  -30  E") +
                           line("ZZ000000001200202PRCP", "  900 GE");
  CHECK(series_of(file, {.value = "prcp", .block = "feb"}) == "2001: 70 10");
  CHECK(series_of(file, {.value = "TMAX", .block = "feb", .minima = true}) == "2001: -30");
  CHECK_THAT(notes_of(file, {.value = "prcp", .block = "feb"}), says("'G' (1)"));
  CHECK_THAT(refusal_of(file), says("PRCP, TMAX") && says("--value"));
  CHECK_THAT(refusal_of(file + "ZZ000000001200302PRCP   1", {.value = "prcp"}), says("line 4"));
}

TEST_CASE("the USGS's codes and status words are understood") {
  const std::string peaks =
      "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t27s\n"
      "A\t1\t1900-07\t90\t2,7\nA\t1\t1939\t3\t\nA\t1\t1939-10-00\t7\tBd\nA\t1\t1941-04-27\t5\t2\n";
  CHECK(series_of(peaks) == "1939: 3 7 5");
  CHECK_THAT(notes_of(peaks), says("left out: 1900-07 (90)"));
  const std::string two_sites = peaks + "A\t2\t1941-05-02\t50\t\n";
  CHECK_THAT(refusal_of(two_sites), says("--where site_no=1"));
  CHECK(series_of(two_sites, {.where = {"site_no=1"}}) == "1939: 3 7 5");
  const std::string flows =
      "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
      "A\t1\t2001-01-01\t4\tA\nA\t1\t2001-01-02\tIce\tP\nA\t1\t2001-01-03\tZFl\tP\n";
  CHECK(series_of(flows, {.min_coverage = 0, .minima = true}) == "2001: 0");
}

TEST_CASE("the Met Office's marks, remarks and empty cells are understood") {
  const std::string file =
      "A place\n   yyyy  mm   tmax    rain     sun\n              degC      mm   hours\n"
      "   2001   1    9.0    64.3*   20.0#\n   2001   2   10.0    45.6\n"
      "   2001   3            70.1    30.5$  Change of site\nSite closed\n";
  CHECK(series_of(file, {.value = "rain", .block = "month"}) == "2001-01: 64.3 45.6 70.1");
  CHECK(series_of(file, {.value = "sun", .block = "month"}) == "2001-01: 20 - 30.5");
}

TEST_CASE("KNMI's hour 24 ends its day, and its -1 is a trace of rain") {
  const std::string file =
      "# STN,YYYYMMDD,HH,T,RH\n#\n1,20011231,23,-1,-1\n1,20011231,24,5,4\n1,20020101,1,2,3\n";
  CHECK(series_of(file, {.value = "RH", .min_coverage = 0}) == "2001: 4 3");
  CHECK(series_of(file, {.value = "RH", .min_coverage = 0, .minima = true}) == "2001: 0 3");
  CHECK(series_of(file, {.value = "T", .min_coverage = 0, .minima = true}) == "2001: -1 2");
}

TEST_CASE("SMHI's daily values belong to the day that they stand for") {
  const std::string file =
      "Stationsnamn;Nummer\nAlby;1\n\n"
      "Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn;Regn;Kvalitet;;Tidsutsnitt:\n"
      "2001-12-31 06:00:01;2002-01-01 06:00:00;2001-12-31;9.5;Y;;A remark\n"
      "2002-01-01 06:00:01;2002-01-02 06:00:00;2002-01-01;2.0;G\n;;;;;;Another\n";
  CHECK(series_of(file, {.min_coverage = 0}) == "2001: 9.5 2");
  CHECK(series_of(file, {.min_coverage = 0, .where = {"Kvalitet=G"}}) == "2002: 2");
}

TEST_CASE("eHYD's exports are read with either separator") {
  for (const char* rows : {"01.02.2001 00:00:00 ; 1,250\n02.02.2001 00:00:00 ;L\374cke\n",
                           "01.02.2001 00:00:00   1.250\n02.02.2001 00:00:00   Lücke\n"}) {
    CHECK(series_of(std::string("Pegel: ;A\n 01.01.1952 ;140,48\nWerte:\n") + rows,
                    {.block = "feb", .min_coverage = 0}) == "2001: 1.25");
  }
}

TEST_CASE("a column for each month is read without the columns after it") {
  const std::string head = "year jan feb mar apr may jun jul aug sep oct nov dec ann\n";
  const std::string rows =
      "2001   1   2   3   4   5   6   7   8   9  10  11  12  78\n"
      "2002   5  20   1                                      26\n";
  CHECK(series_of(head + rows, {.min_coverage = 0}) == "2001: 12 20");
  CHECK(series_of(head + rows, {.block = "djf"}) == "2001: 20");
  CHECK(series_of(rows, {.layout = "year-by-month"}) == "2001: 12");
  CHECK_THAT(refusal_of("day" + head.substr(4) + rows.substr(3, 54)), says("--value"));
  CHECK_THAT(refusal_of(head + rows + "2003 1 2 3\n"), says("line 4") && says("write NA"));
  CHECK_THAT(refusal_of(head + rows.substr(0, 57), {.layout = "rows"}), says("--value"));
}

TEST_CASE(
    "the USGS's daily codes, its WATSTORE cards and its Water Data files follow one set of rules") {
  const read_options any{.min_coverage = 0};
  const input daily = read_input(
      "agency_cd\tsite_no\tdatetime\t1_00060\t1_00060_cd\n5s\t15s\t20d\t14n\t10s\n"
      "USGS\t1\t2001-05-01\t5\tA\nUSGS\t1\t2001-05-02\t9\tA:>\n",
      any);
  CHECK((daily.bounds.at(0).lower == 9 && daily.bounds.at(0).upper == HUGE_VAL));

  const std::string cards =
      "Z01000001                       USGS\n301000001       1913       90007,A\n"
      "301000001       19601104   14001\n301000001       19620412    3004\n401000001       "
      "19620501    200\n"
      "301000001       196303     22408,Bd\n";
  const std::string head =
      "monitoring_location_id,parameter_code,value,time,water_year,qualifier\n";
  const std::string peaks =
      head +
      "USGS-1,00060,9000,1913-01-01,1913,\"['HISTORIC', 'YEARUNKNOWN']\"\n"
      "USGS-1,00060,1400,1960-11-04,1961,['MAXDAILYMEAN']\nUSGS-1,00065,3.3,1960-11-04,1961,\n"
      "USGS-1,00060,300,1962-04-12,1962,['LESSTHAN']\n"
      "USGS-1,00060,2240,1963-01-01,1963,\"['MONTHUNKNOWN', 'GREATERTHAN']\"\n";
  for (const std::string& text : {cards, peaks}) {
    const input data = read_input(text, {});
    CHECK(series_of(text) == "1961: 1400 - -");
    CHECK((data.bounds.at(1).upper == 300 && data.bounds.at(2).lower == 2240));
    CHECK_THAT(notes_of(text), says("(9000)") && says("daily means"));
    const read_options historic{.historic = {{1900, 1960, 5000}}};
    CHECK(read_input(text, historic).values.at(13) == 9000);
    CHECK_THAT(notes_of(text, historic), says("uncertain year"));
  }
  CHECK(series_of(peaks, {.where = {"parameter_code=00065"}}) == "1961: 3.3");
  CHECK_THAT(refusal_of(peaks + "USGS-2,00060,1,1964-01-01,1964,\n"),
             says("--where monitoring_location_id=USGS-1"));
  CHECK_THAT(notes_of(peaks + "USGS-1,00060,1,1964-01-01,1964,['NOVEL']\n"), says("'NOVEL' (1)"));

  const std::string days =
      "monitoring_location_id,parameter_code,time,value,qualifier,last_modified\n"
      "USGS-1,00060,2001-05-02,9,['GREATERTHAN'],2025-01-01\nUSGS-1,00060,2001-05-01,,['ZEROFLOW'],"
      "2025-01-01\n"
      "USGS-1,00060,2001-05-03,,['ICE'],2025-01-01\n";
  CHECK(read_input(days, any).bounds.at(0).upper == HUGE_VAL);
  CHECK(series_of(days, {.min_coverage = 0, .minima = true}) == "2001: 0");
}

TEST_CASE("SMHI's flag is that of the chosen parameter") {
  const std::string text =
      "Datum;Tid (UTC);Vindriktning;Kvalitet;Vindhastighet;Kvalitet\n"
      "2001-01-01;06:00:00;90;Y;5.0;G\n2001-01-01;12:00:00;80;G;9.0;Y\n2001-01-01;18:00:00;70;G;8."
      "0;Y\n";
  CHECK_THAT(notes_of(text, {.value = "Vindhastighet", .min_coverage = 0}), says("'Y' (2)"));
  CHECK(series_of(text, {.value = "Vindhastighet", .min_coverage = 0, .where = {"Kvalitet=G"}}) ==
        "2001: 5");
}

TEST_CASE("eHYD's merged dry spells are written out, and a remark may touch a Met Office number") {
  const std::string rain =
      "Hinweis: ;ACHTUNG: gleiche Werte von 0 sind zu einem Intervall zusammengefasst\nWerte:\n"
      "01.01.2001 00:00:00 ; 0,000\n20.01.2001 10:00:00 ; 0,500\n20.01.2001 10:01:00 ; 0,700\n"
      "20.01.2001 10:02:00 ; 0,000\n20.01.2001 10:04:00 ; 0,900\n20.01.2001 10:05:00 ; 0,000\n"
      "03.02.2001 00:00:00 ; Lücke\n01.03.2001 00:00:00 ; 0,000\n01.04.2001 00:00:00 ; Lücke\n";
  CHECK(series_of(rain, {.block = "month", .sum_over = 3}) == "2001-01: 1.2 - 0");
  CHECK(series_of(
            "   yyyy  mm   tmax     sun\n              degC   hours\n   2007   8   19.5   150.0\n"
            "   2007   9   17.0   152.0Change to another site\n",
            {.value = "sun", .block = "month"}) == "2007-08: 150 152");
}

TEST_CASE("peaks whose header has lost a tab are refused") {
  const std::string text =
      "agency_cd\tsite_no\tpeak_dt\tpeak_va peak_cd\nAGCY\t09990001\t2001-06-14\t\t3940\n";
  CHECK_THROWS_WITH(read_input(text, {}), says("peak_va"));
}

TEST_CASE("a footer is not taken for a second site") {
  const std::string text =
      "site,date,flow\nA,2001-06-14,39\nA,2002-05-10,14\nA,2003-02-10,51\nSource: the agency,,\n";
  CHECK(read_input(text, {.value = "flow", .min_coverage = 0}).values ==
        std::vector<double>{39, 14, 51});
}

TEST_CASE("a remark may touch a number with a bracket or a short word") {
  const std::string head = "   yyyy  mm   tmax     sun\n              degC   hours\n";
  CHECK(
      series_of(head + "   2007   8   19.5   171.9(moved)\n   2007   9   15.6    75.8at new site\n",
                {.value = "sun", .block = "month"}) == "2007-08: 171.9 75.8");
}

TEST_CASE("other columns may stand between the year and its months") {
  CHECK(series_of("year,flag,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
                  "1950,G,30,45,11,21,33,15,18,43,9,18,21,27\n1951,G,20,1,42,19,35,18,21,38,47,18,"
                  "11,38\n") == "1950: 45 47");
}

TEST_CASE("a WATSTORE card's gauge height is apart from the codes that touch it") {
  std::string cards = "301000001       19600404   14001           10012.252   1913\n";
  for (int year = 1961; year < 1965; ++year)
    cards += "301000001       " + std::to_string(year) + "0412    300            10003.50\n";
  CHECK(series_of(cards, {.value = "gage_ht"}) == "1960: 10012.25 10003.5 10003.5 10003.5 10003.5");
  CHECK_THAT(notes_of(cards, {.value = "gage_ht"}), says("'gage_ht_cd!=2'"));
  CHECK_THAT(notes_of(cards), !says("--where"));
}
