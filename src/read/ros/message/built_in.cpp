#include "read/ros/message/definition.hpp"

namespace radarcal::io::ros {
namespace {

// Only the layout counts, so Vector3 stands for Point too.
constexpr std::string_view kBuiltIn = R"(
MSG: builtin_interfaces/Time
int32 sec
uint32 nanosec
MSG: builtin_interfaces/Duration
int32 sec
uint32 nanosec
MSG: std_msgs/Header
builtin_interfaces/Time stamp
string frame_id
MSG: geometry_msgs/Vector3
float64 x
float64 y
float64 z
MSG: geometry_msgs/Point32
float32 x
float32 y
float32 z
MSG: geometry_msgs/Quaternion
float64 x
float64 y
float64 z
float64 w
MSG: geometry_msgs/Pose
Vector3 position
Quaternion orientation
MSG: geometry_msgs/PoseWithCovariance
Pose pose
float64[36] covariance
MSG: geometry_msgs/PoseStamped
Header header
Pose pose
MSG: geometry_msgs/PoseWithCovarianceStamped
Header header
PoseWithCovariance pose
MSG: geometry_msgs/Twist
Vector3 linear
Vector3 angular
MSG: geometry_msgs/TwistWithCovariance
Twist twist
float64[36] covariance
MSG: geometry_msgs/TwistStamped
Header header
Twist twist
MSG: geometry_msgs/TwistWithCovarianceStamped
Header header
TwistWithCovariance twist
MSG: geometry_msgs/Transform
Vector3 translation
Quaternion rotation
MSG: geometry_msgs/TransformStamped
Header header
string child_frame_id
Transform transform
MSG: tf2_msgs/TFMessage
geometry_msgs/TransformStamped[] transforms
MSG: nav_msgs/Odometry
Header header
string child_frame_id
geometry_msgs/PoseWithCovariance pose
geometry_msgs/TwistWithCovariance twist
MSG: nav_msgs/Path
Header header
geometry_msgs/PoseStamped[] poses
MSG: sensor_msgs/Imu
Header header
geometry_msgs/Quaternion orientation
float64[9] orientation_covariance
geometry_msgs/Vector3 angular_velocity
float64[9] angular_velocity_covariance
geometry_msgs/Vector3 linear_acceleration
float64[9] linear_acceleration_covariance
MSG: sensor_msgs/NavSatStatus
int8 status
uint16 service
MSG: sensor_msgs/NavSatFix
Header header
NavSatStatus status
float64 latitude
float64 longitude
float64 altitude
float64[9] position_covariance
uint8 position_covariance_type
MSG: autoware_vehicle_msgs/VelocityReport
Header header
float32 longitudinal_velocity
float32 lateral_velocity
float32 heading_rate
MSG: sensor_msgs/PointField
string name
uint32 offset
uint8 datatype
uint32 count
MSG: sensor_msgs/PointCloud2
Header header
uint32 height
uint32 width
PointField[] fields
bool is_bigendian
uint32 point_step
uint32 row_step
uint8[] data
bool is_dense
MSG: sensor_msgs/ChannelFloat32
string name
float32[] values
MSG: sensor_msgs/PointCloud
Header header
geometry_msgs/Point32[] points
ChannelFloat32[] channels
MSG: radar_msgs/RadarReturn
float32 range
float32 azimuth
float32 elevation
float32 doppler_velocity
float32 amplitude
MSG: radar_msgs/RadarScan
Header header
RadarReturn[] returns
MSG: ti_mmwave_rospkg/RadarScan
Header header
uint16 point_id
float32 x
float32 y
float32 z
float32 range
float32 velocity
uint16 doppler_bin
float32 bearing
float32 intensity
)";

}  // namespace

const Definitions& built_in_definitions() {
  static const Definitions kDefinitions = [] {
    Definitions definitions = parse_msg({}, kBuiltIn, false);
    definitions.erase("");
    // The ports of TI's driver to ROS 2 keep the message in packages of their own.
    for (const char* port : {"ti_mmwave_rospkg_msgs", "ti_mmwave_ros2_interfaces"}) {
      definitions[std::string(port) + "/RadarScan"] = definitions.at("ti_mmwave_rospkg/RadarScan");
    }
    definitions["autoware_auto_vehicle_msgs/VelocityReport"] =
        definitions.at("autoware_vehicle_msgs/VelocityReport");
    return definitions;
  }();
  return kDefinitions;
}

}  // namespace radarcal::io::ros
