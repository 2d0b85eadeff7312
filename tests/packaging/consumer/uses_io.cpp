#include <radarcal/io/read.hpp>
#include <radarcal/io/write.hpp>

int main() {
  radarcal::io::write_file("front.csv", "t,vx,vy\n0.0,5,1\n0.1,6,1\n0.2,7,1\n");
  radarcal::io::DriveInputs drive;
  drive.radars = {"front.csv"};

  const radarcal::Recording recording = radarcal::io::read_recording({drive});

  const radarcal::Track& track = recording.drives.at(0).radars.at(0);
  return track.name == "front" && track.velocities.at(2).vx == 7 ? 0 : 1;
}
