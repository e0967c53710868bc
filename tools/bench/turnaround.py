"""How long a user waits for the compiler."""
from statistics import median

from measure import ROOT, Bench, timed
from table import Table

# Twenty lines, of the kind that the examples have.
ENTITY = """
event Job{n} {{ size: u32, born: f64 }}
entity Station{n}[4] {{
  state line: queue<Job{n}>;
  state done: u64;
  timer serve;
  init {{ send Job{n} {{ size: index, born: now }} to self after exponential(1.0); }}
  on Job{n}(job) {{
    line.push_back(job);
    if !pending(serve) {{ schedule serve after uniform(0.5, {n}.5); }}
  }}
  on serve {{
    let job = line.pop_front();
    for i in 0..job.size % 4 {{ done += (i + {n}) as u64; }}
    record wait(now - job.born);
    send Job{after} {{ size: job.size + 1, born: now }} to Station{after}[uniform_int(0, 3)] after 0.1;
    if !line.is_empty() {{ schedule serve after 1.0; }}
  }}
  finish {{ assert(done < 1000000, "station {{}} did {{}}", index, done); }}
}}
"""


def model_of(lines: int) -> str:
    count = lines // 20
    entities = (ENTITY.format(n=n, after=(n + 1) % count) for n in range(count))
    return "model generated;\nuntil 1.0;\nstat wait: tally;\n" + "".join(entities)


def turnaround(bench: Bench) -> int:
    table = Table("Turnaround", "Command", "Seconds")
    cache = {"EBB_CACHE_DIR": str(bench.scratch / "cache")}

    def seconds(*arguments: str) -> float:
        return timed([str(bench.ebb), *arguments], bench.scratch, cache, limit=3600).seconds

    def typical(*arguments: str) -> float:
        return median(seconds(*arguments) for _ in range(bench.rounds))

    def fresh_run(lines: int) -> float:
        (bench.scratch / "generated.ebb").write_text(model_of(lines))
        return seconds("run", "generated.ebb")

    slowest = max(typical("check", str(path)) for path in (ROOT / "dsl-examples").glob("*.ebb"))
    table.row("`ebb check`, slowest example", table.at_most(slowest, 0.05, 3))
    table.row("`ebb run`, 100 lines, edited", table.at_most(fresh_run(100), 5))
    table.row("`ebb run`, 100 lines, cached", table.at_most(typical("run", "generated.ebb"), 0.1, 3))
    lines = max(120, round(1000 * bench.scale))
    small = fresh_run(lines)
    table.row(f"`ebb run`, {lines:,} lines, edited", f"{small:.2f}")
    if bench.scale >= 1:
        table.row(f"`ebb run`, {10 * lines:,} lines, edited", table.at_most(fresh_run(10 * lines), 11 * small))
    return table.missed
