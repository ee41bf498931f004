/* Stands in for libusb-1.0, so that SANE's real backends and pyusb drive the simulated devices of usb_bus.py.
 *
 * Each device on the bus is a Unix socket in the folder $RIG_USB, named ADDRESS-VENDOR-PRODUCT. Opening the device
 * connects to it, so a claim ends with the process that made it, and a handle is dead for good once the plug is pulled.
 */
#include <dirent.h>
#include <libusb-1.0/libusb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { CLAIM, RELEASE, RESET, TRANSFER, STRING };
enum { ADDRESSES = 128, SERIAL_INDEX = 3 };

struct libusb_device { unsigned address, vendor, product; };
struct libusb_device_handle { libusb_device device; int socket; };

static libusb_device devices[ADDRESSES];
static const struct libusb_endpoint_descriptor endpoints[] = {
    {LIBUSB_DT_ENDPOINT_SIZE, LIBUSB_DT_ENDPOINT, 0x07, LIBUSB_TRANSFER_TYPE_BULK, 512},
    {LIBUSB_DT_ENDPOINT_SIZE, LIBUSB_DT_ENDPOINT, 0x88, LIBUSB_TRANSFER_TYPE_BULK, 512},
    {LIBUSB_DT_ENDPOINT_SIZE, LIBUSB_DT_ENDPOINT, 0x89, LIBUSB_TRANSFER_TYPE_INTERRUPT, 64}};
static const struct libusb_interface_descriptor setting = {
    .bLength = LIBUSB_DT_INTERFACE_SIZE, .bDescriptorType = LIBUSB_DT_INTERFACE, .bNumEndpoints = 3,
    .bInterfaceClass = LIBUSB_CLASS_VENDOR_SPEC, .endpoint = endpoints};
static const struct libusb_interface interface = {&setting, 1};
static struct libusb_config_descriptor configuration = {
    .bLength = LIBUSB_DT_CONFIG_SIZE, .bDescriptorType = LIBUSB_DT_CONFIG, .bNumInterfaces = 1,
    .bConfigurationValue = 1, .interface = &interface};

/* The answer is a count of bytes, or one of libusb's errors. */
static int ask(libusb_device_handle *handle, int what, int endpoint, void *data, int length, int milliseconds) {
  int request[] = {what, endpoint, length, milliseconds}, answer, inward = endpoint & LIBUSB_ENDPOINT_IN;
  int sound = send(handle->socket, request, sizeof request, MSG_NOSIGNAL) == sizeof request &&
              (inward || !length || send(handle->socket, data, length, MSG_NOSIGNAL) == length) &&
              recv(handle->socket, &answer, sizeof answer, MSG_WAITALL) == sizeof answer &&
              (!inward || answer <= 0 || recv(handle->socket, data, answer, MSG_WAITALL) == answer);
  return sound ? answer : LIBUSB_ERROR_NO_DEVICE;
}

int libusb_init(libusb_context **context) {
  if (context) *context = (libusb_context *)devices;
  return 0;
}

ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list) {
  DIR *folder = opendir(getenv("RIG_USB") ?: "");
  ssize_t count = 0;
  libusb_device found;
  *list = calloc(ADDRESSES + 1, sizeof **list);
  for (struct dirent *entry; folder && count < ADDRESSES && (entry = readdir(folder));)
    if (sscanf(entry->d_name, "%u-%x-%x", &found.address, &found.vendor, &found.product) == 3 && found.address < ADDRESSES)
      devices[found.address] = found, (*list)[count++] = &devices[found.address];
  if (folder) closedir(folder);
  return count;
}

int libusb_open(libusb_device *device, libusb_device_handle **handle) {
  struct sockaddr_un name = {AF_UNIX};
  int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  snprintf(name.sun_path, sizeof name.sun_path, "%s/%u-%04x-%04x", getenv("RIG_USB"), device->address, device->vendor,
           device->product);
  if (connect(connection, (struct sockaddr *)&name, sizeof name)) return close(connection), LIBUSB_ERROR_NO_DEVICE;
  *handle = malloc(sizeof **handle);
  **handle = (libusb_device_handle){*device, connection};
  return 0;
}

void libusb_close(libusb_device_handle *handle) {
  ask(handle, RELEASE, 0, 0, 0, 0);
  close(handle->socket);
  free(handle);
}

int libusb_get_device_descriptor(libusb_device *device, struct libusb_device_descriptor *descriptor) {
  *descriptor = (struct libusb_device_descriptor){
      .bLength = LIBUSB_DT_DEVICE_SIZE, .bDescriptorType = LIBUSB_DT_DEVICE, .bcdUSB = 0x200, .bMaxPacketSize0 = 64,
      .idVendor = device->vendor, .idProduct = device->product, .iSerialNumber = SERIAL_INDEX, .bNumConfigurations = 1};
  return 0;
}

int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t request, uint16_t value, uint16_t index,
                            unsigned char *data, uint16_t length, unsigned milliseconds) {
  if (request != LIBUSB_REQUEST_GET_DESCRIPTOR) return LIBUSB_ERROR_PIPE;
  if (value >> 8 == LIBUSB_DT_STRING) return ask(handle, STRING, LIBUSB_ENDPOINT_IN | (value & 0x7f), data, length, 0);
  struct libusb_device_descriptor descriptor;
  libusb_get_device_descriptor(&handle->device, &descriptor);
  length = length < sizeof descriptor ? length : sizeof descriptor;
  memcpy(data, &descriptor, length);
  return length;
}

int libusb_bulk_transfer(libusb_device_handle *handle, unsigned char endpoint, unsigned char *data, int length,
                         int *transferred, unsigned milliseconds) {
  int answer = ask(handle, TRANSFER, endpoint, data, length, milliseconds);
  *transferred = answer < 0 ? 0 : answer;
  return answer < 0 ? answer : 0;
}

int libusb_interrupt_transfer(libusb_device_handle *handle, unsigned char endpoint, unsigned char *data, int length,
                              int *transferred, unsigned milliseconds) __attribute__((alias("libusb_bulk_transfer")));

int libusb_claim_interface(libusb_device_handle *handle, int number) { return ask(handle, CLAIM, 0, 0, 0, 0); }
int libusb_release_interface(libusb_device_handle *handle, int number) { return ask(handle, RELEASE, 0, 0, 0, 0); }
int libusb_reset_device(libusb_device_handle *handle) { return ask(handle, RESET, 0, 0, 0, 0); }
int libusb_get_configuration(libusb_device_handle *handle, int *value) { return *value = 1, 0; }
int libusb_get_config_descriptor(libusb_device *device, uint8_t index, struct libusb_config_descriptor **found) {
  return *found = &configuration, 0;
}
uint8_t libusb_get_bus_number(libusb_device *device) { return 1; }
uint8_t libusb_get_device_address(libusb_device *device) { return device->address; }
libusb_device *libusb_ref_device(libusb_device *device) { return device; }
void libusb_free_device_list(libusb_device **list, int unref) { free(list); }
const char *libusb_strerror(int code) { return "a simulated USB error"; }

/* The rest of what libsane and pyusb link to. Under other names in C, since their arguments do not matter. */
#define ANSWERS(name, answer) int name##_(void) __asm__("libusb_" #name); int name##_(void) { return answer; }
#define SUCCEEDS(name) ANSWERS(name, 0)
#define LACKING(name) ANSWERS(name, LIBUSB_ERROR_NOT_SUPPORTED)
SUCCEEDS(exit) SUCCEEDS(set_debug) SUCCEEDS(set_option) SUCCEEDS(unref_device) SUCCEEDS(free_config_descriptor)
SUCCEEDS(set_configuration) SUCCEEDS(set_interface_alt_setting) SUCCEEDS(clear_halt) SUCCEEDS(kernel_driver_active)
LACKING(attach_kernel_driver) LACKING(detach_kernel_driver) LACKING(get_string_descriptor_ascii) LACKING(handle_events)
SUCCEEDS(get_parent)
LACKING(alloc_transfer) LACKING(submit_transfer) LACKING(free_transfer) LACKING(get_max_iso_packet_size)
