def test_the_doctor_proves_it_by_a_job(login, tmp_path):
    text = " ".join(login("doctor", "--job").stdout.split())
    assert "main (up to 10:00:00)" in text
    assert "ok job: it started Ray and solved an instance on n" in text
    assert list((tmp_path / "results").iterdir()) == []
