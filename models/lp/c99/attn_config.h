/* How the simulator builds the controller core. An export has its own file of this name. */
#define ATTN_FAVOUR_SPEED
#define ATTN_LINK_NAME(function) function
#define ATTN_SHARED
