// Gives the linker the consumer's own copies of Eigen's functions, compiled with its own flags.
#include <Eigen/Core>

double squared_norm_of_product(int size) {
  Eigen::MatrixXd matrix;
  matrix.setIdentity(size, size);
  Eigen::VectorXd vector;
  vector.setOnes(size);
  const Eigen::VectorXd product = matrix * vector;
  return product.squaredNorm();
}
