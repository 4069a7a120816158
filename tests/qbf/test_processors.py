from qbf import _processors as _cores


def test_the_default_number_of_cores_follows_a_containers_quota(monkeypatch, tmp_path):
    def cores(membership, **files):
        root = tmp_path / str(len(list(tmp_path.iterdir())))
        for name, text in {"membership": membership, **files}.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        monkeypatch.setattr(_cores, "CONTROL_GROUPS", str(root))
        monkeypatch.setattr(_cores, "MEMBERSHIP", str(root / "membership"))
        return _cores.available_cores()

    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert cores("0::/\n", **{"cpu.max": "max 100000\n"}) == cores("") == 64
    assert cores("0::/\n", **{"cpu.max": "50000 100000\n"}) == 1
    assert cores("0::/pod/app\n", **{"pod/cpu.max": "250000 100000\n", "pod/app/cpu.max": "800000 100000\n"}) == 3
    first_version = {"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}
    assert cores("4:cpu,cpuacct:/docker/a\n", **first_version) == 2
    assert cores("4:cpu,cpuacct:/\n", **{**first_version, "cpu/cpu.cfs_quota_us": "-1\n"}) == 64


def test_a_containers_memory_is_the_least_limit_above_it(monkeypatch, tmp_path):
    (tmp_path / "pod/app").mkdir(parents=True)
    (tmp_path / "membership").write_text("0::/pod/app\n")
    (tmp_path / "pod/app/memory.max").write_text("max\n")
    monkeypatch.setattr(_cores, "CONTROL_GROUPS", str(tmp_path))
    monkeypatch.setattr(_cores, "MEMBERSHIP", str(tmp_path / "membership"))
    assert _cores.container_bytes() is None
    (tmp_path / "pod/memory.max").write_text("1048576\n")
    assert _cores.container_bytes() == 1 << 20
