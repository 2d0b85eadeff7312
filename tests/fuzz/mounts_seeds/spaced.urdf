<robot><joint type="fixed">< parent link="base_link"/><child link="a"/></joint></robot>
