// The usual names of fields, and the spellings of their units.
#pragma once

#include <array>
#include <string_view>

#include "read/input/field_names.hpp"
#include "support/angles.hpp"

namespace radarcal::io {

enum class Dimension { none, time, length, angle, speed, angular_rate, acceleration, heading };

/// Spellings are in lower case, without separators, between spaces.
struct Unit {
  Dimension dimension;
  std::string_view name;
  double factor;
  std::string_view spellings;
};

// The SI unit comes first in each dimension.
inline constexpr std::array kUnits = {
    Unit{Dimension::time, "s", 1, " s sec secs second seconds "},
    Unit{Dimension::time, "ms", 1e-3, " ms msec msecs millis millisecond milliseconds "},
    Unit{Dimension::time, "us", 1e-6, " us usec usecs micros microsecond microseconds "},
    Unit{Dimension::time, "ns", 1e-9, " ns nsec nsecs nanosec nanos nanosecond nanoseconds "},
    Unit{Dimension::time, "0.1ms", 1e-4, " 01ms 100us "},
    Unit{Dimension::length, "m", 1, " m meter meters metre metres "},
    Unit{Dimension::length, "cm", 1e-2, " cm "},
    Unit{Dimension::length, "mm", 1e-3, " mm "},
    Unit{Dimension::length, "km", 1e3, " km "},
    Unit{Dimension::length, "ft", 0.3048, " ft feet "},
    Unit{Dimension::angle, "rad", 1, " rad rads radian radians "},
    Unit{Dimension::angle, "deg", radians(1), " deg degs degree degrees "},
    Unit{Dimension::angle, "mrad", 1e-3, " mrad "},
    Unit{Dimension::speed, "m/s", 1, " ms mps ms1 msec mpers meterspersecond metrespersecond "},
    Unit{Dimension::speed, "km/h", 1 / 3.6, " kmh kph kmph kmhr kmperh "},
    Unit{Dimension::speed, "cm/s", 1e-2, " cms cmps "},
    Unit{Dimension::speed, "mm/s", 1e-3, " mms mmps "},
    Unit{Dimension::speed, "mph", 0.44704, " mph "},
    Unit{Dimension::angular_rate, "rad/s", 1, " rads radps rps radsec rads1 radpers rad "},
    Unit{Dimension::angular_rate, "deg/s", radians(1), " degs degps dps degsec degpers deg "},
    Unit{Dimension::acceleration, "m/s^2", 1, " ms2 mps2 mss ms msec2 mpers2 "},
    Unit{Dimension::acceleration, "g", 9.80665, " g "},
    Unit{Dimension::heading, "compass-deg", -radians(1), " compassdeg "},
    Unit{Dimension::heading, "compass-rad", -1, " compassrad "},
};

/// Usual names are spelled like units' spellings, the most trusted first.
struct RoleNames {
  std::string_view name;
  Dimension dimension;
  std::string_view usual;
};

// In the order of Role.
inline constexpr std::array kRoles = {
    RoleNames{"t", Dimension::time,
              " t headerstamp timestamp stamp time ts datetime unixtime epoch utime rostime "
              "elapsed elapsedtime sampletimefine timefine sec secs seconds gpstime utctime "},
    RoleNames{"frame", Dimension::none,
              " frame framenumber framenum frameno framenr frameindex frameidx framecount scan "
              "scanid scanindex scannumber cycle cyclecounter sweep frameid "},
    RoleNames{"sensor", Dimension::none, " sensor sensorname sensorid radar radarname radarid "},
    RoleNames{"range", Dimension::length,
              " range rangesc frange distance radialdistance dist rng r rho depth "},
    RoleNames{"azimuth", Dimension::angle,
              " azimuth azimuthsc azimuthangle az azi azim azang aazanghyp bearing angle theta "},
    RoleNames{"elevation", Dimension::angle, " elevation elevationangle el ele elev elang felang "},
    RoleNames{"x", Dimension::length,
              " x posx positionx xpos px pointx posepositionx distlong distancex tx prsrx "
              "translationx easting "},
    RoleNames{"y", Dimension::length,
              " y posy positiony ypos py pointy posepositiony distlat distancey ty prsry "
              "translationy northing "},
    RoleNames{"z", Dimension::length,
              " z posz positionz zpos pz pointz posepositionz distancez tz prsrz translationz "},
    RoleNames{"doppler", Dimension::speed,
              " doppler dopplervelocity dopplerspeed dopplervel vdoppler rangerate radialvelocity "
              "radialspeed radialvel radarrelativeradialvelocity relativeradialvelocity "
              "velocityradial speedradial vr vrad vradial vrelrad fvrelrad rdot velocity vel "
              "relativevelocity relativespeed vrel v speed "},
    RoleNames{"vx", Dimension::speed,
              " vx vrelx velx velocityx xvelocity relativevelocityx vrellong "},
    RoleNames{"vy", Dimension::speed,
              " vy vrely vely velocityy yvelocity relativevelocityy vrellat "},
    RoleNames{"vz", Dimension::speed, " vz vrelz velz velocityz zvelocity relativevelocityz "},
    RoleNames{"cov_xx", Dimension::none, " covxx "},
    RoleNames{"cov_xy", Dimension::none, " covxy "},
    RoleNames{"cov_yy", Dimension::none, " covyy "},
    RoleNames{"inliers", Dimension::none, " inliers numinliers ninliers "},
    RoleNames{
        "yaw_rate", Dimension::angular_rate,
        " yawrate angularvelocityz twistangularz angularz gyroz omegaz wz gz omega wrssz gyrz "
        "ratez "},
    RoleNames{"speed", Dimension::speed, " speed vehiclespeed wheelspeed egospeed velocity v vx "},
    RoleNames{"yaw", Dimension::angle, " yaw yawangle theta psi heading "},
    RoleNames{"name", Dimension::none, " name sensor radar sensorname radarname frameid "},
    RoleNames{"roll", Dimension::angle, " roll rollangle "},
    RoleNames{"pitch", Dimension::angle, " pitch pitchangle "},
    RoleNames{"cov_xz", Dimension::none, " covxz "},
    RoleNames{"cov_yz", Dimension::none, " covyz "},
    RoleNames{"cov_zz", Dimension::none, " covzz "},
    RoleNames{"tracked", Dimension::none, " tracked "},
    RoleNames{"qx", Dimension::none, " qx quatx quaternionx orientationx rotationx qrsx quatq1 "},
    RoleNames{"qy", Dimension::none, " qy quaty quaterniony orientationy rotationy qrsy quatq2 "},
    RoleNames{"qz", Dimension::none, " qz quatz quaternionz orientationz rotationz qrsz quatq3 "},
    RoleNames{"qw", Dimension::none, " qw quatw quaternionw orientationw rotationw qrsw quatq0 "},
    RoleNames{"wx", Dimension::angular_rate,
              " wx angularvelocityx gyrox gyroscopex gyrx omegax gx wrssx ratex angularratex "},
    RoleNames{"wy", Dimension::angular_rate,
              " wy angularvelocityy gyroy gyroscopey gyry omegay gy wrssy ratey angularratey "},
    RoleNames{"wz", Dimension::angular_rate,
              " wz angularvelocityz gyroz gyroscopez gyrz omegaz gz wrssz ratez angularratez "},
    RoleNames{"ax", Dimension::acceleration,
              " ax linearaccelerationx accelerationx accelerometerx accelx accx arssx "},
    RoleNames{"ay", Dimension::acceleration,
              " ay linearaccelerationy accelerationy accelerometery accely accy arssy "},
    RoleNames{"az", Dimension::acceleration,
              " az linearaccelerationz accelerationz accelerometerz accelz accz arssz "},
    RoleNames{"latitude", Dimension::angle, " latitude lat "},
    RoleNames{"longitude", Dimension::angle, " longitude lon lng long "},
    RoleNames{"altitude", Dimension::length,
              " altitude alt altitudeellipsoid ellipsoidalheight hell height up "},
};
static_assert(kRoles.size() == static_cast<std::size_t>(Role::altitude) + 1);

/// A unit that is given for one of these also holds for the others, unless they state their own.
inline constexpr std::array<std::array<Role, 3>, 6> kSiblings = {
    {{Role::x, Role::y, Role::z},
     {Role::vx, Role::vy, Role::vz},
     {Role::wx, Role::wy, Role::wz},
     {Role::ax, Role::ay, Role::az},
     {Role::latitude, Role::longitude, Role::longitude},
     {Role::azimuth, Role::elevation, Role::elevation}}};

}  // namespace radarcal::io
