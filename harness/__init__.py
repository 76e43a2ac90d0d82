"""Plans, runs and stores experiments. Its public interface is the `harness` command; every module is private."""
