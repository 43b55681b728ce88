// Simulates one history of a plant, event by event. docs/plant-availability.md has the rules.
#pragma once

#include <functional>
#include <queue>
#include <tuple>
#include <utility>

#include "plant_outputs.hpp"
#include "resources.hpp"

namespace lambdatau {

// A time; a unit and its new state, or -1 - k for production k and its new output.
using Change = std::tuple<double, int, double>;

class PlantHistory {
public:
    PlantHistory(const Plant& plant, const Window& window, const Resources& resources)
        : plant_(plant),
          window_(window),
          layout_(plant, window),
          resources_(resources),
          logic_(plant),
          agenda_(plant.units.size() + plant.crews.size() + plant.stores.size()),
          units_(plant.units.size()),
          groups_(plant.equipment.size()),
          crews_(plant.crews.size()),
          stores_(plant.stores.size()) {
        std::vector<char> running;
        for (int u = 0; u < count(); ++u) {
            Group& group = groups_[plant.units[u].equipment];
            if (!group.size++) group.first = u;
            running.push_back(group.size <= kind(u).running);
        }
        for (const Production& each : plant.productions) productions_.emplace_back(each, running);
    }

    std::vector<Change>* changes = nullptr;  // if set, it gets every change

    void run(Stream random, double* row) {
        resources_.check();
        row_ = row, std::fill_n(row, layout_.size, 0.0);
        const double since = window_.warm_up + window_.spread * random.uniform();
        period_ = 0, begin(random);
        if (since > 0) run_until(since);
        std::fill(row + 1, row + layout_.size, 0.0);
        for (std::size_t i = 0; i < down_.size(); ++i)
            output(i, kFirstFailure) = down_[i] ? 0 : kNever;
        for (; period_ <= window_.years; ++period_)
            run_until(since + (period_ < window_.years ? (period_ + 1) * window_.year
                                                       : period_ * window_.year + window_.rest));
        for (std::size_t i = 0; i < down_.size(); ++i) output(i, kDownAtEnd) = down_[i];
        row[1] = double(steps_);
    }

private:
    enum Due { kFails, kPreventive, kRenewal, kFound, kArrives, kDone };
    struct Unit {
        UnitState state;
        Due due;
        bool planned;        // its job is preventive
        bool deferred;       // its preventive work is due, and it runs on until the crew is ready
        double life, hours;  // of running, until it fails and until preventive work
        double pace, since, entered;  // it has worn at this pace since then; it took its state then
        double work, ends;  // what is left of its job while its crew is away; when that step ends
        double next_preventive;
        std::uint64_t rank;  // in the order of failure
        Stream lives, repairs, others;
    };
    struct Group {
        int first = 0, size = 0, running = 0, down = 0;
    };
    struct CrewState {
        bool on_shift, idle;  // while it is idle, its shifts are not followed
        double since;
        std::vector<int> queue, jobs, deferred;
    };
    struct StoreState {
        int stock;
        std::vector<int> queue;
        std::priority_queue<double, std::vector<double>, std::greater<>> arrivals;
        Stream random;
    };

    int count() const { return int(units_.size()); }
    const Equipment& kind(int u) const { return plant_.equipment[plant_.units[u].equipment]; }
    Group& group(int u) { return groups_[plant_.units[u].equipment]; }
    double& tally(int u, int what) {
        return row_[layout_.equipment + kEquipmentCounts * std::size_t(plant_.units[u].equipment) +
                    what];
    }
    double& output(std::size_t i, int what) {
        return row_[layout_.outputs + kOutputCounts * i + what];
    }

    void begin(Stream random) {
        now_ = 0, ranks_ = steps_ = 0, agenda_.reset(), logic_.reset();
        down_.assign(plant_.outputs.size(), false), stopped_.assign(productions_.size(), false);
        levels_.assign(productions_.size(), -1);
        for (LiveProduction& each : productions_) each.reset();
        for (Group& each : groups_) each.running = each.down = 0;
        for (std::size_t i = 0; i < stores_.size(); ++i)
            stores_[i] = {plant_.stores[i].stock, {}, {}, random.branch(plant_.stores[i].key)};
        for (std::size_t i = 0; i < crews_.size(); ++i)
            crews_[i] = {true, plant_.crews[i].shift_length > 0, 0, {}, {}, {}};
        for (int u = 0; u < count(); ++u) {
            const Stream own = random.branch(plant_.units[u].key);
            Unit& unit = units_[u] = {};
            unit.lives = own.branch(0), unit.repairs = own.branch(1), unit.others = own.branch(2);
            unit.state = group(u).running < kind(u).running ? kRuns : kStandsBy;
            group(u).running += unit.state == kRuns;
            if (changes) changes->emplace_back(0, u, unit.state);
            make_new(u), plan(u);
        }
        for (int u = 0; u < count(); ++u)
            if (kind(u).probability > 0 && units_[u].others.uniform() < kind(u).probability)
                fail(u), finish(u);
        observe();
    }

    void run_until(double end) {
        // An event at the very end belongs to the time after it.
        const double last = end * (1 - 1e-13);
        while (agenda_.time() < last && steps_ < window_.most_steps &&
               !(window_.until_failure && down_[0])) {
            if (++steps_ % 65536 == 0) resources_.check();
            pass_time(agenda_.time());
            const int item = agenda_.item(), crew = item - count(),
                      store = crew - int(crews_.size());
            if (store >= 0)
                deliver(store);
            else if (crew >= 0)
                change_shift(crew);
            else
                act(item);
            observe();
        }
        if (end == kNever) return;
        pass_time(end);
        for (int u = 0; u < count(); ++u) count_time(u);
        for (std::size_t i = 0; i < crews_.size(); ++i) count_work(int(i));
    }

    void pass_time(double time) {
        const double hours = time - now_;
        if (hours <= 0) return;
        now_ = time;
        for (std::size_t i = 0; i < down_.size(); ++i) output(i, kDownTime) += down_[i] * hours;
        for (std::size_t i = 0; i < productions_.size(); ++i) {
            const LiveProduction& each = productions_[i];
            double* own = row_ + layout_.productions + i * layout_.each_production;
            own[period_] += (each.design - levels_[i]) * hours;
            if (levels_[i] >= each.best) continue;
            each.share_loss(
                [&](int u) { return missing(u); },
                [&](int u, double share) {
                    own[layout_.blame + kDownStates * std::size_t(plant_.units[u].equipment) +
                        units_[u].state] += share * (each.best - levels_[i]) * hours;
                });
        }
    }

    // A unit that is down is missed only so far as no waiting unit has taken its place.
    double missing(int u) {
        const Group& own = group(u);
        if (units_[u].state >= kDownStates) return 0;
        return std::max(std::min(kind(u).running, own.size) - own.running, 0) / double(own.down) +
               1e-12;
    }

    void observe() {
        for (std::size_t i = 0; i < down_.size(); ++i) {
            const bool down = logic_.holds(plant_.outputs[i]);
            if (down && !down_[i] && now_ > 0) {
                ++output(i, kOutages);
                output(i, kFirstFailure) = std::min(output(i, kFirstFailure), now_);
            }
            down_[i] = down;
        }
        for (std::size_t i = 0; i < productions_.size(); ++i) {
            const double level = productions_[i].output();
            if (changes && level != levels_[i]) changes->emplace_back(now_, -1 - int(i), level);
            levels_[i] = level;
            if (!plant_.productions[i].stops_units || stopped_[i] == (level == 0)) continue;
            stopped_[i] = level == 0;
            for (int u = 0; u < count(); ++u)
                if (kind(u).stopped_by == int(i) && units_[u].state == kRuns) wear(u), plan(u);
        }
    }

    void count_time(int u) {
        Unit& unit = units_[u];
        if (unit.state < kDownStates) tally(u, unit.state) += now_ - unit.entered;
        unit.entered = now_;
    }

    void enter(int u, UnitState state) {
        const UnitState old = units_[u].state;
        count_time(u), units_[u].state = state;
        if (changes) changes->emplace_back(now_, u, state);
        if (const bool down = state < kDownStates; down != (old < kDownStates))
            logic_.set(u, down), group(u).down += down ? 1 : -1, ++row_[0];
        if (const bool runs = state == kRuns; runs != (old == kRuns)) {
            group(u).running += runs ? 1 : -1;
            for (LiveProduction& each : productions_) each.set(u, runs);
        }
    }

    // Units.

    void make_new(int u) {
        Unit& unit = units_[u];
        unit.life = kind(u).life.draw(unit.lives), unit.hours = kind(u).preventive_after;
        unit.since = now_;
        unit.next_preventive = plant_.units[u].preventive.after(now_);
    }

    void wear(int u) {
        Unit& unit = units_[u];
        const double worn = unit.pace * (now_ - unit.since);
        unit.life -= worn, unit.hours -= unit.state == kRuns ? worn : 0, unit.since = now_;
    }

    // Sets its next event.
    void plan(int u) {
        Unit& unit = units_[u];
        double time = unit.ends;
        const auto sooner = [&](double other, Due due) {
            if (other < time) time = other, unit.due = due;
        };
        if (unit.state >= kDownStates) {
            const int stops = kind(u).stopped_by;
            unit.pace = unit.state == kStandsBy ? kind(u).dormancy : stops < 0 || !stopped_[stops];
            time = unit.deferred ? kNever : unit.next_preventive, unit.due = kPreventive;
            if (unit.pace > 0) sooner(now_ + std::max(unit.life, 0.0) / unit.pace, kFails);
            if (unit.pace > 0 && unit.state == kRuns && !unit.deferred)
                sooner(now_ + std::max(unit.hours, 0.0), kPreventive);
        }
        sooner(plant_.units[u].renewal.after(now_), kRenewal);
        agenda_.set(u, time);
    }

    void wait_until(int u, double time, Due due) {
        units_[u].ends = time, units_[u].due = due, plan(u);
    }

    void act(int u) {
        Unit& unit = units_[u];
        switch (unit.due) {
            case kFails:
                fail(u);
                break;
            case kPreventive:
                if (kind(u).keeps_running)
                    unit.deferred = true, crews_[kind(u).crew].deferred.push_back(u), wear(u),
                    plan(u);
                else
                    begin_preventive(u);
                break;
            case kFound:
                order_part(u);
                break;
            case kArrives:
                return begin_work(u);
            case kDone:
                free_crew(u);
                [[fallthrough]];
            case kRenewal:
                restore(u);
        }
        finish(u);
    }

    void begin_preventive(int u) {
        ++tally(u, kPreventives), units_[u].planned = true, units_[u].rank = ++ranks_,
                                  ask_for_crew(u);
    }

    void stop_deferring(int u) {
        if (std::exchange(units_[u].deferred, false)) remove_from(crews_[kind(u).crew].deferred, u);
    }

    void fail(int u) {
        stop_deferring(u);
        ++tally(u, kFailures), units_[u].planned = false;
        const double found = plant_.units[u].test.after(now_);
        if (found == kNever && kind(u).repair.ends()) return order_part(u);
        enter(u, kRepaired), wait_until(u, found, kFound);  // hidden, or never to be repaired
    }

    void restore(int u) {
        const bool alone = group(u).size <= kind(u).running && kind(u).start_failure == 0;
        enter(u, alone ? kRuns : kStandsBy), make_new(u), plan(u);
    }

    // Waiting units start where they are needed, and then the crew takes what it can.
    void finish(int u) {
        Group& own = group(u);
        const Equipment& like = kind(u);
        for (int each = own.first; own.running < like.running && own.running + own.down < own.size;
             ++each) {
            if (units_[each].state != kStandsBy) continue;
            if (like.start_failure > 0 && units_[each].others.uniform() < like.start_failure)
                fail(each);
            else
                wear(each), enter(each, kRuns), plan(each);
        }
        if (like.crew >= 0) dispatch(like.crew);
    }

    // Stores.

    void order_part(int u) {
        units_[u].rank = ++ranks_;
        const int number = kind(u).store;
        if (number < 0) return ask_for_crew(u);
        StoreState& store = stores_[number];
        const Store& own = plant_.stores[number];
        const bool bought = own.scrap == 1 || store.random.uniform() < own.scrap;
        store.arrivals.push(now_ + (bought ? own.lead_time : own.turnaround).draw(store.random));
        agenda_.set(count() + int(crews_.size()) + number, store.arrivals.top());
        if (store.stock > 0) return --store.stock, ask_for_crew(u);
        ++tally(u, kStockOuts), store.queue.push_back(u);
        enter(u, kAwaitsPart), wait_until(u, kNever, kDone);
    }

    void deliver(int number) {
        StoreState& store = stores_[number];
        store.arrivals.pop();
        agenda_.set(count() + int(crews_.size()) + number,
                    store.arrivals.empty() ? kNever : store.arrivals.top());
        if (store.queue.empty()) return void(++store.stock);
        const int u = store.queue.front();
        store.queue.erase(store.queue.begin());
        ask_for_crew(u), finish(u);
    }

    // Crews.

    void ask_for_crew(int u) {
        Unit& unit = units_[u];
        unit.work = unit.planned ? kind(u).preventive_time.draw(unit.others)
                                 : kind(u).repair.draw(unit.repairs);
        if (kind(u).crew < 0) return begin_work(u);
        const int number = kind(u).crew;
        CrewState& crew = crews_[number];
        const Crew& own = plant_.crews[number];
        if (crew.queue.empty() && int(crew.jobs.size()) < own.size && own.at_once())
            return count_work(number), crew.jobs.push_back(u), begin_work(u);
        crew.queue.push_back(u);
        enter(u, kAwaitsCrew), wait_until(u, kNever, kArrives);
    }

    void begin_work(int u) {
        if (const int crew = kind(u).crew; crew >= 0 && !crews_[crew].on_shift)
            return wait_until(u, kNever, kDone);
        enter(u, units_[u].planned ? kMaintained : kRepaired);
        wait_until(u, now_ + units_[u].work, kDone);
    }

    void count_work(int number) {
        CrewState& crew = crews_[number];
        row_[layout_.crews + number] +=
            crew.on_shift * double(crew.jobs.size()) * (now_ - crew.since);
        crew.since = now_;
    }

    void free_crew(int u) {
        if (const int crew = kind(u).crew; crew >= 0)
            count_work(crew), remove_from(crews_[crew].jobs, u);
    }

    void dispatch(int number) {
        CrewState& crew = crews_[number];
        const Crew& own = plant_.crews[number];
        if (crew.idle && !(crew.queue.empty() && crew.deferred.empty()))
            return change_shift(number);
        while (crew.on_shift && !crew.queue.empty() && int(crew.jobs.size()) < own.size) {
            const int u =
                *std::min_element(crew.queue.begin(), crew.queue.end(), [&](int a, int b) {
                    return std::pair(kind(a).priority, units_[a].rank) <
                           std::pair(kind(b).priority, units_[b].rank);
                });
            count_work(number), remove_from(crew.queue, u), crew.jobs.push_back(u);
            const bool ready = units_[u].planned && kind(u).keeps_running;
            const double wait = ready ? 0 : own.call_out.draw(units_[u].others);
            if (wait > 0)
                wait_until(u, now_ + wait, kArrives);
            else
                begin_work(u);
        }
        if (!crew.on_shift || crew.deferred.empty() || int(crew.jobs.size()) >= own.size) return;
        const int u = crew.deferred.front();
        stop_deferring(u), begin_preventive(u), finish(u);
    }

    // Time 0 is midnight at the start of the week's first working day.
    void change_shift(int number) {
        const Crew& own = plant_.crews[number];
        CrewState& crew = crews_[number];
        crew.idle = crew.queue.empty() && crew.jobs.empty() && crew.deferred.empty();
        if (crew.idle) return agenda_.set(count() + number, kNever);
        double day = std::floor((now_ - own.shift_start) / 24 + 1e-9);
        const auto works = [&](double which) {
            return which - 7 * std::floor(which / 7) < own.days;
        };
        const double end = 24 * day + own.shift_start + own.shift_length;
        count_work(number), crew.on_shift = works(day) && now_ < end - 1e-7;
        while (!works(day + 1)) ++day;
        agenda_.set(count() + number, crew.on_shift ? end : 24 * (day + 1) + own.shift_start);
        for (const int u : crew.jobs) {
            Unit& unit = units_[u];
            if (unit.due == kArrives) continue;
            if (unit.state != kAwaitsCrew) unit.work = unit.ends - now_, enter(u, kAwaitsCrew);
            begin_work(u);
        }
        dispatch(number);
    }

    const Plant& plant_;
    const Window window_;
    const RowLayout layout_;
    const Resources& resources_;
    LiveLogic logic_;
    Agenda agenda_;
    std::vector<Unit> units_;
    std::vector<Group> groups_;
    std::vector<CrewState> crews_;
    std::vector<StoreState> stores_;
    std::vector<LiveProduction> productions_;
    std::vector<char> down_, stopped_;  // of each output; of each production
    std::vector<double> levels_;
    double now_ = 0, *row_ = nullptr;
    int period_ = 0;
    std::uint64_t ranks_ = 0, steps_ = 0;
};

}  // namespace lambdatau
