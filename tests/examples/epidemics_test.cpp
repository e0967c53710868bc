// The epidemics against the same rules, worked out by other methods.
#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <random>

#include <gtest/gtest.h>

#include "sirs.ebb.hpp"
#include "support/outcome.hpp"
#include "support/sample.hpp"
#include "tuberculosis.ebb.hpp"

namespace ebb::test {
namespace {

/// Gillespie's direct method, which works out every rate afresh at every step.
class DirectSirs {
 public:
  DirectSirs(const sirs::Model::Params& params, unsigned seed) : params_(params), generator_(seed) {
    for (std::uint32_t i = 0; i < params.regions * params.people; ++i)
      people_.push_back({i / params.people, uniform() < params.infected_share ? infected : susceptible, {}});
    for (Person& person : people_) rewire(person);
  }

  /// In one region, averaged over time.
  double mean_infected(double until) {
    const double stirring = params_.rewiring + params_.migration;
    double area = 0;
    for (double now = 0; now < until;) {
      std::vector<double> sums(people_.size());
      double sum = 0;
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] = sum += rate(people_[i]) + stirring;
      const double wait = std::min(-std::log(uniform()) / sums.back(), until - now);
      area += wait * static_cast<double>(std::ranges::count(people_, infected, &Person::health));
      now += wait;
      Person& person = *(people_.begin() + (std::ranges::lower_bound(sums, uniform() * sums.back()) - sums.begin()));
      const double choice = uniform() * (rate(person) + stirring);
      if (choice < params_.migration) move(person);
      if (choice < stirring) rewire(person);
      if (choice >= stirring) person.health = (person.health + 1) % 3;
    }
    return area / until / params_.regions;
  }

 private:
  static constexpr int susceptible = 0;
  static constexpr int infected = 1;

  struct Person {
    std::uint32_t region;
    int health;
    std::array<const Person*, 8> contacts;
  };

  double uniform() { return (static_cast<double>(generator_()) + 0.5) / 0x1p32; }

  static double rate(const Person& person) {
    if (person.health != susceptible) return 1;
    return static_cast<double>(std::ranges::count(person.contacts, infected, &Person::health));
  }

  const Person* neighbour_of(const Person& person) {
    while (true) {
      const Person& other = people_[generator_() % people_.size()];
      if (&other != &person && other.region == person.region) return &other;
    }
  }

  void rewire(Person& person) {
    for (const Person*& contact : person.contacts) contact = neighbour_of(person);
  }

  void move(Person& mover) {
    const auto skipped = static_cast<std::uint32_t>(generator_() % (params_.regions - 1));
    mover.region = (mover.region + 1 + skipped) % params_.regions;
    for (Person& person : people_) {
      for (const Person*& contact : person.contacts) contact = contact == &mover ? neighbour_of(person) : contact;
    }
  }

  sirs::Model::Params params_;
  std::mt19937 generator_;
  std::vector<Person> people_;
};

TEST(Examples, SirsAgreesWithTheDirectMethod) {
  const sirs::Model::Params params{.regions = 3, .people = 40, .infected_share = 0.1, .rewiring = 0.3};
  // While it spreads, and once it has settled.
  for (const auto& [until, runs] : {std::pair{0.5, 2000U}, {10.0, 200U}}) {
    Sample ours;
    Sample direct;
    for (unsigned seed = 1; seed <= runs; ++seed) {
      const Report report = report_of<sirs::Model>(params, until, seed);
      ASSERT_EQ(report.stat("final_population").total, 120);
      ours.add(report.stat("infected").mean);
      direct.add(DirectSirs(params, seed).mean_infected(until));
    }
    const double error = std::hypot(ours.standard_error(), direct.standard_error());
    EXPECT_LT(error / direct.mean(), 0.01);
    EXPECT_NEAR(ours.mean(), direct.mean(), 4 * error) << until;
  }
}

using Stages = std::array<double, 5>;

/// The expected numbers among people who have one risk and one chance of diagnosis.
struct Cohort {
  void live_a_day(const tuberculosis::Model::Params& params, double caught) {
    const double diagnosed = sick * diagnosis;
    sick += age(infected, activation) + age(treated, params.abandonment) - diagnosed;
    infected.front() = (healthy + cured) * caught;
    treated.front() = diagnosed;
    healthy = healthy * (1 - caught) + infected.back();
    cured = cured * (1 - caught) + treated.back();
    infected.back() = treated.back() = 0;
  }

  /// Returns how many fall sick.
  static double age(std::vector<double>& by_days, double chance) {
    const double all = std::accumulate(by_days.begin(), by_days.end(), 0.0);
    for (std::size_t days = by_days.size() - 1; days > 0; --days) by_days[days] = by_days[days - 1] * (1 - chance);
    return all * chance;
  }

  double activation;
  double diagnosis;
  double healthy;
  std::vector<double> infected;
  double sick;
  std::vector<double> treated;
  double cured;
};

/// For a city that starts with the healthy and the sick alone.
Stages mean_field(const tuberculosis::Model::Params& params, int days) {
  const double regions = params.side * params.side;
  std::vector<Cohort> cohorts;
  for (unsigned traits = 0; traits < 16; ++traits) {
    double size = regions * params.people / 100;
    const auto factor = [&](unsigned trait, double chance, double if_so) {
      size *= (traits & trait) != 0 ? chance : 1 - chance;
      return (traits & trait) != 0 ? if_so : 1;
    };
    const double risk = factor(1, 25.0 / 85, 2) * factor(2, 0.25, 2) * factor(4, 0.005, 10);
    const double diagnosis = params.diagnosis * factor(8, 0.2, 0.75);
    cohorts.push_back({params.activation * risk, diagnosis, size * params.shares[0],
                       std::vector(params.latency + 1U, 0.0), size * params.shares[2],
                       std::vector(params.treatment + 1U, 0.0), 0});
  }
  for (int day = 0;; ++day) {
    Stages all{};
    for (const Cohort& one : cohorts) {
      all = {all[0] + one.healthy, std::accumulate(one.infected.begin(), one.infected.end(), all[1]), all[2] + one.sick,
             std::accumulate(one.treated.begin(), one.treated.end(), all[3]), all[4] + one.cured};
    }
    if (day == days) return all;
    for (Cohort& one : cohorts) one.live_a_day(params, 1 - std::exp(-params.contagion * 1.25 * all[2] / regions));
  }
}

void add(Stages& all, const tuberculosis::census& row) {
  all = {all[0] + row.healthy, all[1] + row.infected, all[2] + row.sick, all[3] + row.treated, all[4] + row.cured};
}

Stages census_on(int day, const tuberculosis::Model::Params& params) {
  Simulation<tuberculosis::Model> simulation(params, {.threads = 2});
  Stages all{};
  simulation.on_output<tuberculosis::census>([&](double time, const tuberculosis::census& row) {
    if (time == day) add(all, row);
  });
  simulation.run_until(day + 0.25);
  return all;
}

TEST(Examples, TuberculosisFollowsItsMeanField) {
  const tuberculosis::Model::Params params{.side = 2,
                                           .people = 100'000,
                                           .shares = {90, 0, 10, 0, 0},
                                           .contagion = 1e-6,
                                           .activation = 0.005,
                                           .abandonment = 0.01,
                                           .latency = 40,
                                           .treatment = 20,
                                           .mobility = 0.01};
  const Stages found = census_on(90, params);
  const Stages expected = mean_field(params, 90);
  for (std::size_t stage = 0; stage < found.size(); ++stage) {
    EXPECT_GT(expected[stage], 10'000) << stage;
    EXPECT_NEAR(found[stage] / expected[stage], 1, 0.03) << stage;
  }
}

TEST(Examples, ApproximateRollbackKeepsEveryoneAndTheCourseOfTuberculosis) {
  Subject model = subject<tuberculosis::Model>(
      {.side = 3, .shares = {95, 4, 1, 0, 0}, .contagion = 0.0005, .activation = 0.002, .mobility = 0.03});
  model.until = 450;
  constexpr unsigned seeds = 30;
  std::uint64_t restores = 0;
  const auto add_course = [&](std::map<double, std::array<Sample, 5>>& courses, const detail::Method& method) {
    std::map<double, Stages> course;
    detail::Trial trial(model, method);
    trial.simulator().on_row(0, [&](double time, const std::byte* row) {
      add(course[time], detail::deserialise<tuberculosis::census>(row));
    });
    restores += trial.finish().report.approximate_rollbacks;
    EXPECT_EQ(course.size(), 15U);
    for (const auto& [time, stages] : course) {
      EXPECT_EQ(std::accumulate(stages.begin(), stages.end(), 0.0), 900);
      for (std::size_t stage = 0; stage < stages.size(); ++stage) courses[time][stage].add(stages[stage]);
    }
  };
  std::map<double, std::array<Sample, 5>> precise;
  std::map<double, std::array<Sample, 5>> approximate;
  for (model.seed = 1; model.seed <= seeds; ++model.seed) {
    add_course(precise, {});
    add_course(approximate, {Engine::timewarp,
                             3,
                             model.seed,
                             {},
                             model.seed % 2 == 0 ? StateSaving::reverse : StateSaving::checkpoint,
                             Rollback::approximate});
  }
  EXPECT_GT(restores, seeds * 9 * 20);
  // Within one standard deviation, or three people: the first cures come on a fixed day, which `restore` blurs.
  for (const auto& [time, stages] : precise) {
    for (std::size_t stage = 0; stage < stages.size(); ++stage)
      EXPECT_NEAR(approximate[time][stage].mean(), stages[stage].mean(),
                  std::max(stages[stage].standard_error() * std::sqrt(seeds), 3.0))
          << time;
  }
}

TEST(Examples, TheWholeCityLosesNobody) {
  const Stages found = census_on(3, {.side = 128, .census_days = 3});
  EXPECT_EQ(std::accumulate(found.begin(), found.end(), 0.0), 1'638'400);
  EXPECT_NEAR(found[1] / 1'638'400, 0.0428, 0.001);
}

}  // namespace
}  // namespace ebb::test
