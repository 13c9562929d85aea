"""Movies, read back through ffmpeg."""

import itertools
import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageSequence
from program import ROOT, RUBBER_BAND, chyle, run

from framework.report.made_run import write_fields, write_summary

WHITE, DEEP_RED, DEEP_BLUE = (250, 250, 250), (185, 45, 51), (42, 105, 173)


@pytest.fixture(scope="module")
def band(tmp_path_factory):
    folder = tmp_path_factory.mktemp("band")
    run(
        RUBBER_BAND,
        folder,
        "time.end=0.5 s",
        "output.every=0.05 s",
        "diagnostic.fields.every=0.05 s",
    )
    return folder


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A box of 2 m by 1 m. The pressure is x - 1 in its upper half, and 0 in its lower."""

    def frame(time):
        x, y = np.meshgrid((np.arange(80) + 0.5) / 40, (np.arange(40) + 0.5) / 40)
        pressure = (x - 1) * (y > 0.5)
        curve = np.array([[0.5 + time, 0.1], [0.5 + time, 0.3]])
        return 1 + 0 * x, 0 * x, pressure, 0 * x, curve, np.array([[3.9, 0.05]])

    folder = tmp_path_factory.mktemp("made")
    write_summary(folder)
    write_fields(folder, [0, 0.5, 1], 1 / 40, frame)
    return folder


def frames_of(movie):
    command = [
        "ffmpeg",
        "-loglevel",
        "error",
        "-i",
        movie,
        "-fps_mode",
        "passthrough",
        movie.parent / "%03d.png",
    ]
    subprocess.run(command, check=True)
    return [
        np.array(Image.open(f).convert("RGB"), int) for f in sorted(movie.parent.glob("0*.png"))
    ]


@pytest.mark.parametrize("kind", ["mp4", "gif"])
def test_a_movie_has_every_frame_and_they_all_differ(band, tmp_path, kind):
    said = chyle(
        "movie", band, "--out", tmp_path / f"band.{kind}", "--width", 400, "--arrows"
    ).stdout
    assert os.listdir(tmp_path) == [f"band.{kind}"]
    frames = frames_of(tmp_path / f"band.{kind}")
    assert len(frames) == 11 and f"11 frames of 400 x {len(frames[0])} pixels" in said
    for one, other in itertools.combinations(frames, 2):
        assert (np.abs(one - other)[:380].max(axis=2) > 40).sum() > 200  # above the clock


def colour_at(file, view, x, y):
    """In a frame that is 480 pixels wide, whose view has a margin of 9."""
    scale = 462 / (view[1] - view[0])
    pixel = (int(9 + (x - view[0]) * scale), int(9 + (view[3] - y) * scale))
    return pytest.approx(Image.open(file).getpixel(pixel), abs=12)


def test_the_field_the_range_the_view_and_the_times_are_those_asked_for(made, tmp_path):
    flags = ["--field", "pressure", "--range=-500 mPa,0.5", "--width", 480, "--from", "500 ms"]
    said = chyle("movie", made, "--out", tmp_path / "100%.png", *flags).stdout
    assert sorted(os.listdir(tmp_path)) == ["100%_00000.png", "100%_00001.png"]
    assert "pressure from -0.5 to 0.5 Pa" in said
    first, whole = tmp_path / "100%_00000.png", (0, 2, 0, 1)
    places = {(0.4, 0.8): DEEP_BLUE, (1.6, 0.8): DEEP_RED, (1, 0.8): WHITE, (1.6, 0.3): WHITE}
    for (x, y), colour in places.items():
        assert colour == colour_at(first, whole, x, y)
    pixels = np.array(Image.open(first))
    assert pixels[9 + int(0.8 * 231), 239:242].min() < 140  # the curve, at x = 1 m by now
    assert (230, 159, 0) == colour_at(first, whole, 1.9, 0.05)  # a tracer, back in the box

    chyle("movie", made, "--out", tmp_path / "near/f.png", *flags, "--view", "1,1.6,40 cm,0.7")
    for (x, y), colour in {(1.55, 0.6): DEEP_RED, (1.55, 0.45): WHITE}.items():
        assert colour == colour_at(tmp_path / "near/f_00000.png", (1, 1.6, 0.4, 0.7), x, y)


def test_the_range_is_chosen_from_what_is_in_view(made, tmp_path):
    flags = ["--out", tmp_path / "a.mp4", "--field", "pressure", "--width", 240]
    assert "from -1 to 1 Pa" in chyle("movie", made, *flags).stdout
    assert "from 0 to 0.49 Pa" in chyle("movie", made, *flags, "--view", "1,1.5,0,1").stdout


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--field", "presure"], "Did you mean 'pressure'"),
        (["--range", "1"], "--range needs LOW,HIGH"),
        (["--range", "2,1"], "low end below"),
        (["--range", "0,1 Pa"], "--range needs a speed"),
        (["--view", "5,6,0,1"], "nothing of the box"),
        (["--from", "2"], "from 0 to 1 s"),
        (["--diagnostic", "g"], "--diagnostic cannot be 'g'"),
    ],
)
def test_bad_input_is_named_and_the_old_movie_stays(made, tmp_path, flags, words):
    (tmp_path / "a.mp4").write_text("old")
    assert words in chyle("movie", made, "--out", tmp_path / "a.mp4", *flags, status=2).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_no_earlier_frame_is_overwritten(made, tmp_path):
    (tmp_path / "f_00002.png").write_text("mine")
    assert (
        "f_00002.png exists" in chyle("movie", made, "--out", tmp_path / "f.png", status=2).stderr
    )
    assert (tmp_path / "f_00002.png").read_text() == "mine"


def test_a_scalar_does_not_hide_the_field_of_its_name(tmp_path):
    scalar = 'scalar.u={ type = "solute", unit = "mM", diffusivity = 0, initial = "3 mM" }'
    run(RUBBER_BAND, tmp_path / "run", "time.end=0.01 s", scalar)
    for field, unit in {"u": " m/s", "scalar.u": " mM"}.items():
        flags = ["--out", tmp_path / "a.gif", "--field", field]
        assert unit in chyle("movie", tmp_path / "run", *flags).stdout


def test_what_is_missing_is_named(made, tmp_path):
    assert ".mp4 or .gif" in chyle("movie", made, "--out", tmp_path / "a.txt", status=2).stderr
    out = ["--out", tmp_path / "a.mp4"]
    assert "needs the program ffmpeg" in chyle("movie", made, *out, env={}, status=1).stderr
    (tmp_path / "ffmpeg").write_text("#!/bin/sh\necho no such encoder >&2; exit 1\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    assert "no such encoder" in chyle("movie", made, *out, env={"PATH": tmp_path}, status=1).stderr
    copy = shutil.copytree(made, tmp_path / "copy")
    (copy / "fields/f_points_2.vtp").write_text("")
    assert "f_points_2.vtp" in chyle("movie", copy, *out, status=2).stderr
    shutil.rmtree(copy / "fields")
    assert "kept no fields" in chyle("movie", copy, *out, status=2).stderr
    assert sorted(os.listdir(tmp_path)) == ["copy", "ffmpeg"]


def test_a_run_in_doubt_says_so(made, tmp_path):
    copy = shutil.copytree(made, tmp_path / "copy")
    write_summary(copy, status="failed", warnings=[{"code": "leak", "text": "It leaks."}])
    said = chyle("movie", copy, "--out", tmp_path / "a.gif", "--width", 240).stderr
    assert "warning: It leaks." in said and "did not finish" in said


def test_the_first_releases_folder_makes_a_movie(tmp_path):
    chyle("movie", ROOT / "tests/compatibility/format-1/run", "--out", tmp_path / "a.mp4")
    first, last = frames_of(tmp_path / "a.mp4")
    assert np.abs(first - last).max() > 40


def with_ffmpeg(folder, script):
    """An environment whose ffmpeg is a script, in which $real is the true one."""
    (folder / "bin").mkdir()
    (folder / "bin/ffmpeg").write_text(f"#!/bin/bash\nreal={shutil.which('ffmpeg')}\n{script}\n")
    (folder / "bin/ffmpeg").chmod(0o755)
    return os.environ | {"PATH": f"{folder / 'bin'}:{os.environ['PATH']}"}


@pytest.mark.parametrize("name", ["a.mp4", "a.gif", "a.png"])
@pytest.mark.parametrize("hushed", [False, True])
def test_a_disk_that_fills_leaves_the_old_movie(made, tmp_path, name, hushed):
    # A limit on a file's size fails a write as a full disk does. Some ffmpegs then exit with 0.
    script = 'ulimit -f 1; $real "$@"' + (" 2>/dev/null; true" if hushed else "")
    out = tmp_path / "out" / name
    out.parent.mkdir()
    out.write_text("old")
    flags = ["--out", out, "--width", 240]
    said = chyle("movie", made, *flags, env=with_ffmpeg(tmp_path, script), status=1).stderr
    assert "no movie was written" in said
    assert [file.read_text() for file in out.parent.iterdir()] == ["old"]


def probe(movie, entry):
    command = ["ffprobe", "-loglevel", "error", "-show_entries", entry, "-of", "csv=p=0", movie]
    return subprocess.check_output(command, text=True).strip()


def test_an_mp4_is_h264_or_else_says_so(made, tmp_path):
    flags = ["--out", tmp_path / "a.mp4", "--width", 240]
    assert "warning" not in chyle("movie", made, *flags).stderr
    assert probe(tmp_path / "a.mp4", "stream=codec_name") == "h264"
    without = with_ffmpeg(tmp_path, 'exec $real "${@/#lib*264/absent}"')
    assert "cannot write H.264" in chyle("movie", made, *flags, env=without).stderr
    assert probe(tmp_path / "a.mp4", "stream=codec_name") == "mpeg4"


@pytest.mark.parametrize("fps", [30, 50, 70, 120])
def test_a_gif_keeps_its_pace_in_a_browser(band, tmp_path, fps):
    done = chyle("movie", band, "--out", tmp_path / "a.gif", "--width", 240, "--fps", fps)
    with Image.open(tmp_path / "a.gif") as gif:
        delays = [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]
    assert min(delays) >= 20  # ms: a browser takes any less for 100
    assert sum(delays) == pytest.approx(11 * 1000 / fps, abs=11)
    assert ("keeps the pace" in done.stderr) == (fps > 50)
